//! A handle to a device.

use crate::device::capacity::check_limits;
use crate::device::guard::{guarded, is_alive};
use crate::device::queue::Counters;
use crate::error::{Error, Result};
use crate::executor::Engine;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A wgpu device with the pipelines, patches and images that have been put on it. Clones share them.
#[derive(Clone)]
pub struct Gpu(Arc<Shared>);

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    engine: Mutex<Engine>,
}

impl Gpu {
    /// The process's own device, opened on the first call. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
    pub fn shared() -> Result<Self> {
        static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        match &*shared {
            Some(gpu) if is_alive(gpu.device()) => Ok(gpu.clone()),
            _ => Ok(shared.insert(Self::open()?).clone()),
        }
    }

    /// Opens a device with the adapter's own limits, which may be above WebGPU's defaults or below them.
    fn open() -> Result<Self> {
        let descriptor = wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        };
        let instance = wgpu::Instance::new(descriptor.with_env());

        let power_preference = wgpu::PowerPreference::from_env().unwrap_or_default();
        let request = instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() });
        let adapter = pollster::block_on(request).map_err(|error| Error::NoAdapter(error.to_string()))?;

        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        });
        let (device, queue) = pollster::block_on(request).map_err(|error| Error::Device(error.to_string()))?;
        Self::new(&device, &queue)
    }

    /// Uses an application's device. It needs no optional feature, and wgpu's downlevel limits are enough once they
    /// allow textures of 4,096 pixels a side.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        check_limits(&device.limits())?;
        let engine = Mutex::new(guarded(device, || Ok(Engine::new(device, queue)))?);
        Ok(Self(Arc::new(Shared { device: device.clone(), queue: queue.clone(), engine })))
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.0.device
    }

    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.0.queue
    }

    /// The adapter and the interface to it, for people to read.
    pub fn name(&self) -> String {
        let info = self.device().adapter_info();
        format!("{}, {:?}", info.name, info.backend)
    }

    /// The work so far, of all surfaces on this device.
    pub fn counters(&self) -> Counters {
        let engine = self.lock();
        Counters { resident_bytes: engine.heap.arena.resident_bytes(), ..engine.queue.counters }
    }

    /// Blocks until the device has finished everything that was submitted.
    pub fn wait(&self) -> Result {
        self.with(|engine| engine.queue.wait())
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn lock(&self) -> MutexGuard<'_, Engine> {
        self.0.engine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends out the engine, and turns whatever wgpu reports meanwhile into an error.
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        let mut engine = self.lock();
        let result = guarded(self.device(), || work(&mut engine));
        if let Err(Error::Device(_)) = result {
            engine.recover();
        }
        result
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Gpu({})", self.name())
    }
}

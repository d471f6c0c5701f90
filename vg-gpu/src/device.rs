//! A device, and what all surfaces on it share.

use crate::{Error, Result, atlas::AtlasPool, heap::Heap, heap::Tape, pipelines::Pipelines};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Running totals of the work that a [`Gpu`] has been given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Bytes of patches uploaded.
    pub geometry_bytes: u64,
    /// Bytes of images and ready coverage uploaded.
    pub image_bytes: u64,
    /// Render pipelines created.
    pub pipelines: u64,
    /// Render passes.
    pub passes: u64,
    /// Submissions to the queue.
    pub submissions: u64,
    /// Copies from the device to the host.
    pub readbacks: u64,
    /// Draws too large for single precision, which the host cut down to polygons.
    pub host_cuts: u64,
    /// Bytes that the store of patches and images takes now. This one is not a total.
    pub resident_bytes: u64,
}

/// A wgpu device with the pipelines, patches and images that have been put on it. Clones share them.
#[derive(Clone)]
pub struct Gpu(Arc<Shared>);

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    engine: Mutex<Engine>,
}

/// The device and its queue, with an account of what goes through them.
pub(crate) struct Link {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) counters: Counters,
    in_flight: VecDeque<wgpu::SubmissionIndex>,
    /// Roughly the bytes that the queue holds for its next submission.
    staged: usize,
}

pub(crate) struct Engine {
    pub(crate) link: Link,
    pub(crate) pipelines: Pipelines,
    pub(crate) heap: Heap,
    /// The paints, images and filters of one batch.
    pub(crate) table: Tape,
    pub(crate) atlases: AtlasPool,
}

impl Gpu {
    /// The process's own device, opened on the first call. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
    pub fn shared() -> Result<Self> {
        static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        match &*shared {
            Some(gpu) if is_alive(gpu.device()) => Ok(gpu.clone()),
            _ => Ok(shared.insert(Self::open(true)?).clone()),
        }
    }

    /// A device of its own that has exactly WebGPU's default limits, as a browser would give.
    #[doc(hidden)]
    pub fn with_default_limits() -> Result<Self> {
        Self::open(false)
    }

    fn open(largest_textures: bool) -> Result<Self> {
        let descriptor = wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        };
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or_default();
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = pollster::block_on(wgpu::Instance::new(descriptor.with_env()).request_adapter(&options))
            .map_err(|error| Error::NoAdapter(error.to_string()))?;
        let limits = wgpu::Limits::defaults();
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits: if largest_textures { limits.using_resolution(adapter.limits()) } else { limits },
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))
        .map_err(|error| Error::Device(error.to_string()))?;
        Self::new(&device, &queue)
    }

    /// Uses an application's device. It needs WebGPU's default limits and no optional feature.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        if device.limits().max_texture_dimension_2d < Tape::WIDTH {
            return Err(Error::Unsuitable("the device must allow textures of 8,192 pixels a side"));
        }
        let (counters, in_flight) = Default::default();
        let link = Link { device: device.clone(), queue: queue.clone(), counters, in_flight, staged: 0 };
        let pipelines = guarded(device, || Ok(Pipelines::new(device)))?;
        let (heap, table, atlases) = (Heap::new(device), Tape::new(device), AtlasPool::default());
        let engine = Mutex::new(Engine { link, pipelines, heap, table, atlases });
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
        Counters { resident_bytes: engine.heap.tape.resident_bytes(), ..engine.link.counters }
    }

    /// Blocks until the device has finished everything that was submitted.
    pub fn wait(&self) -> Result {
        self.with(|engine| engine.link.wait(None))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn lock(&self) -> MutexGuard<'_, Engine> {
        self.0.engine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends out the engine, and turns whatever wgpu reports meanwhile into an error.
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        let (mut engine, device) = (self.lock(), self.device());
        let result = guarded(device, || work(&mut engine));
        if let Err(Error::Device(_)) = result {
            // Any of these may now hold a resource that was never made.
            (engine.heap, engine.table, engine.atlases) = (Heap::new(device), Tape::new(device), AtlasPool::default());
        }
        result
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Gpu({})", self.name())
    }
}

/// A lost device reports only to a callback, which is its owner's to set. But it can no longer map a buffer.
fn is_alive(device: &wgpu::Device) -> bool {
    let _silence = FILTERS.map(|filter| device.push_error_scope(filter)).into_iter().rev().collect::<Vec<_>>();
    let usage = wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC;
    let probe = device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: true });
    probe.get_mapped_range_mut(..).is_ok()
}

const FILTERS: [wgpu::ErrorFilter; 3] =
    [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::OutOfMemory];

/// Runs `work` with wgpu's errors caught, which would otherwise panic.
pub(crate) fn guarded<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    if !is_alive(device) {
        return Err(Error::Lost);
    }
    // Innermost first, since that is the order in which scopes must end, even when unwinding.
    let mut scopes = FILTERS.map(|filter| device.push_error_scope(filter));
    scopes.reverse();
    let result = work();
    match scopes.map(|scope| pollster::block_on(scope.pop())).into_iter().flatten().next() {
        Some(error) => Err(Error::Device(error.to_string())),
        None => result,
    }
}

/// A two-dimensional texture without mipmaps.
pub(crate) fn texture(
    device: &wgpu::Device,
    [width, height, layers]: [u32; 3],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("vg"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// A texture as one end of a copy that starts at a texel.
pub(crate) fn corner(texture: &wgpu::Texture, [x, y]: [u32; 2]) -> wgpu::TexelCopyTextureInfo<'_> {
    wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() }
}

pub(crate) fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

impl Link {
    /// How many submissions the host may be ahead. Each keeps its buffers alive, so this bounds memory.
    const AHEAD: usize = 3;

    /// The most bytes that go to the device, or come from it, in one piece.
    pub(crate) const PIECE: usize = 32 << 20;

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(crate) fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result {
        self.in_flight.extend(self.queue.submit([encoder.finish()]));
        (self.counters.submissions, self.staged) = (self.counters.submissions + 1, 0);
        if self.in_flight.len() > Self::AHEAD {
            let oldest = self.in_flight.pop_front();
            self.wait(oldest)?;
        }
        Ok(())
    }

    /// Waits for one submission, or for all.
    pub(crate) fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result {
        // wgpu panics if the device is lost during the wait.
        let poll = AssertUnwindSafe(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }));
        catch_unwind(poll).map_err(|_| Error::Lost)?.map(drop).map_err(|error| Error::Device(error.to_string()))
    }

    /// Queues rows without padding for a rectangle of a texture.
    pub(crate) fn write(&mut self, texture: &wgpu::Texture, [x, y]: [u32; 2], size: [u32; 2], bytes: &[u8]) -> Result {
        let row = bytes.len() / size[1] as usize;
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row as u32), rows_per_image: None };
        let rows = Self::PIECE / row;
        for (piece, y) in bytes.chunks(rows * row).zip((y..).step_by(rows)) {
            if self.staged >= Self::PIECE {
                self.submit(self.encoder())?;
            }
            let size = extent([size[0], (piece.len() / row) as u32]);
            self.queue.write_texture(corner(texture, [x, y]), piece, layout, size);
            self.staged += piece.len().max(16 << 10);
        }
        Ok(())
    }

    /// A buffer of instances, which is never empty.
    pub(crate) fn instances(&self, bytes: &[u8]) -> wgpu::Buffer {
        let (size, usage) = (bytes.len().max(4) as u64, wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST);
        let descriptor = wgpu::BufferDescriptor { label: Some("vg"), size, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&descriptor);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// A bind group whose bindings are numbered in order.
    pub(crate) fn bind(&self, layout: &wgpu::BindGroupLayout, all: &[wgpu::BindingResource<'_>]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(all.iter().cloned())
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub(crate) fn pass<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        (view, resolve_target): (&wgpu::TextureView, Option<&wgpu::TextureView>),
        ops: wgpu::Operations<wgpu::Color>,
        stencil: Option<&wgpu::TextureView>,
    ) -> wgpu::RenderPass<'a> {
        self.counters.passes += 1;
        let stencil_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0), store: wgpu::StoreOp::Discard });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target,
                ops,
            })],
            depth_stencil_attachment: stencil.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: None,
                stencil_ops,
            }),
            ..Default::default()
        })
    }
}

/// Draws on top of what an attachment holds.
pub(crate) const KEEP: wgpu::Operations<wgpu::Color> =
    wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };

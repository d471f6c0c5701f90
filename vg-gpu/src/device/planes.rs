//! The textures of one surface: its pixels, its layers and its mask.

use super::guard::guarded;
use super::texture::{texture, view};
use crate::error::Result;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use wgpu::TextureUsages as Usages;

/// The bytes are in the surface's own encoding; the device converts nothing.
pub(crate) const PLANE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// The bytes of a pixel in [`PLANE_FORMAT`].
pub(crate) const PIXEL_BYTES: u32 = 4;

/// What a pass draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Target {
    /// The surface at depth 0, or else a layer.
    Color(u16),
    Mask,
}

impl Target {
    pub(crate) const SURFACE: Self = Self::Color(0);
}

pub(crate) struct Plane {
    pub(crate) texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
}

impl Plane {
    fn new(device: &wgpu::Device, [width, height]: [u32; 2]) -> Result<Self> {
        let usage = Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST;
        guarded(device, || {
            let texture = texture(device, [width, height, 1], PLANE_FORMAT, 1, usage);
            Ok(Self { view: view(&texture), texture })
        })
    }
}

/// Textures of the surface's size, each made when it is first drawn into. One that is missing counts as zeros, which
/// is why the mask holds one minus its coverage.
pub(crate) struct Planes {
    pub(crate) size: [u32; 2],
    targets: FxHashMap<Target, Plane>,
    /// Where a target is copied for a shader that reads it.
    pub(crate) backdrop: Option<Plane>,
}

impl Planes {
    pub(crate) fn new(device: &wgpu::Device, size: [u32; 2]) -> Result<Self> {
        let mut planes = Self { size, targets: FxHashMap::default(), backdrop: None };
        planes.provide(device, Target::SURFACE)?;
        Ok(planes)
    }

    pub(crate) fn surface(&self) -> &wgpu::Texture {
        &self.targets[&Target::SURFACE].texture
    }

    pub(crate) fn get(&self, target: Target) -> Option<&Plane> {
        self.targets.get(&target)
    }

    pub(crate) fn provide(&mut self, device: &wgpu::Device, target: Target) -> Result {
        if let Entry::Vacant(entry) = self.targets.entry(target) {
            entry.insert(Plane::new(device, self.size)?);
        }
        Ok(())
    }

    pub(crate) fn provide_backdrop(&mut self, device: &wgpu::Device) -> Result {
        if self.backdrop.is_none() {
            self.backdrop = Some(Plane::new(device, self.size)?);
        }
        Ok(())
    }

    /// Frees the layers whose depth `keep` refuses.
    pub(crate) fn retain_layers(&mut self, keep: impl Fn(u16) -> bool) {
        self.targets.retain(|&target, _| match target {
            Target::SURFACE | Target::Mask => true,
            Target::Color(depth) => keep(depth),
        });
    }
}

//! The textures of atlases, kept for reuse in several sizes, since clearing and resolving one costs by its size.

use crate::device::capacity::LARGEST_ATLAS_SIDE;
use crate::device::pipeline::STENCIL_FORMAT;
use crate::device::queue::Queue;
use crate::device::texture::{texture, view};
use wgpu::{TextureFormat, TextureUsages as Usages};

pub(super) const COVERAGE_FORMAT: TextureFormat = TextureFormat::R8Unorm;

const MOST_ATLASES: usize = 16;

/// Room for one of the largest and half as much again.
const MOST_TEXELS: u32 = LARGEST_ATLAS_SIDE * LARGEST_ATLAS_SIDE * 3 / 2;

/// Sides are powers of two from this on, and then multiples of [`SIDE_STEP`], so that few sizes occur.
const LEAST_SIDE: u32 = 64;
const SIDE_STEP: u32 = 256;

fn area([width, height]: [u32; 2]) -> u32 {
    width * height
}

pub(super) struct Atlas {
    size: [u32; 2],
    samples: u32,
    pub(super) stencil: wgpu::TextureView,
    /// Each sample's coverage, if a texel has several.
    pub(super) multisampled: Option<wgpu::TextureView>,
    pub(super) coverage: wgpu::TextureView,
}

impl Atlas {
    fn new(device: &wgpu::Device, size: [u32; 2], samples: u32) -> Self {
        let attachment = |format, samples, usage| {
            view(&texture(device, [size[0], size[1], 1], format, samples, Usages::RENDER_ATTACHMENT | usage))
        };
        Self {
            size,
            samples,
            stencil: attachment(STENCIL_FORMAT, samples, Usages::empty()),
            multisampled: (samples > 1).then(|| attachment(COVERAGE_FORMAT, samples, Usages::empty())),
            coverage: attachment(COVERAGE_FORMAT, 1, Usages::TEXTURE_BINDING),
        }
    }

    /// Whether it is large enough, and at most twice too large.
    fn suits(&self, size: [u32; 2], samples: u32) -> bool {
        let holds = self.size[0] >= size[0] && self.size[1] >= size[1];
        self.samples == samples && holds && area(self.size) <= 2 * area(size)
    }
}

#[derive(Default)]
pub(super) struct AtlasPool {
    /// The most recently used last.
    atlases: Vec<Atlas>,
    /// All zero from one atlas to the next: converting a counter resets it.
    wide_counters: Option<wgpu::Buffer>,
}

impl AtlasPool {
    pub(super) fn wide_counters(&mut self, queue: &Queue, count: i32) -> &wgpu::Buffer {
        let size = (count as u64).next_power_of_two() * size_of::<i32>() as u64;
        self.wide_counters.take_if(|buffer| buffer.size() < size);
        self.wide_counters.get_or_insert_with(|| queue.buffer(size, wgpu::BufferUsages::STORAGE))
    }

    pub(super) fn atlas(&mut self, device: &wgpu::Device, needed: [u32; 2], samples: u32) -> &Atlas {
        let size = needed.map(|side| side.next_power_of_two().min(side.next_multiple_of(SIDE_STEP)).max(LEAST_SIDE));
        debug_assert!(area(size) <= MOST_TEXELS, "an atlas must not evict itself");
        let atlas = match self.atlases.iter().position(|atlas| atlas.suits(size, samples)) {
            Some(index) => self.atlases.remove(index),
            None => Atlas::new(device, size, samples),
        };
        self.atlases.push(atlas);
        while self.atlases.len() > MOST_ATLASES || self.texels() > MOST_TEXELS {
            self.atlases.remove(0);
        }
        &self.atlases[self.atlases.len() - 1]
    }

    fn texels(&self) -> u32 {
        self.atlases.iter().map(|atlas| area(atlas.size)).sum()
    }
}

//! What a device must allow, and the sizes that follow from what it does allow.

use crate::error::{Error, Result};

/// The side of a texture that every Vulkan device allows. A Raspberry Pi 4 allows no more.
const LEAST_TEXTURE_SIDE: u32 = 4096;

/// Neither an arena's row nor the stencil's viewport gains from being longer.
const LARGEST_USEFUL_SIDE: u32 = 8192;

/// The most texels along a side of an atlas, on any device.
pub(crate) const LARGEST_ATLAS_SIDE: u32 = LARGEST_USEFUL_SIDE / 2;

/// The most rows of an arena, on any device: 2 GiB.
const MOST_ARENA_ROWS: u32 = 16_384;

/// The most bytes of the one storage buffer, which holds an atlas's wide counters.
pub(crate) const MOST_STORAGE_BYTES: u64 = 64 << 20;

/// Refuses a device that the pipeline cannot run on.
pub(crate) fn check_limits(limits: &wgpu::Limits) -> Result {
    if limits.max_texture_dimension_2d < LEAST_TEXTURE_SIDE {
        return Err(Error::Unsuitable("the device must allow textures of 4,096 pixels a side"));
    }
    let storage_bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
    if limits.max_storage_buffers_in_fragment_stage == 0 || storage_bytes < MOST_STORAGE_BYTES {
        return Err(Error::Unsuitable("the device must allow a storage buffer of 64 MiB in a fragment shader"));
    }
    Ok(())
}

/// The sizes of one device's textures.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    /// The cells in a row of an arena. It is a power of two, so a shader splits an address without a division.
    pub(crate) arena_width: u32,
    pub(crate) arena_rows: u32,
    /// The most texels along a side of an atlas. It is a power of two, and a viewport may be twice as large.
    pub(crate) atlas_side: u32,
}

impl Capacity {
    pub(crate) fn of(device: &wgpu::Device) -> Self {
        // wgpu holds viewports to this limit too.
        let texture_side = device.limits().max_texture_dimension_2d;
        debug_assert!(texture_side >= LEAST_TEXTURE_SIDE);
        let power_of_two = 1 << texture_side.min(LARGEST_USEFUL_SIDE).ilog2();
        Self { arena_width: power_of_two, arena_rows: texture_side.min(MOST_ARENA_ROWS), atlas_side: power_of_two / 2 }
    }

    /// WGSL that gives the shaders these sizes.
    pub(crate) fn declare(self) -> String {
        format!("const ROW_BITS = {}u;\nconst ATLAS_SIDE = {}.0;\n", self.arena_width.ilog2(), self.atlas_side)
    }
}

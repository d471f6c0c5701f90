//! wgpu in this crate's terms. Nothing here knows of paths or paints.

pub(crate) mod arena;
pub(crate) mod capacity;
pub(crate) mod guard;
pub(crate) mod pipeline;
pub(crate) mod planes;
pub(crate) mod queue;
pub(crate) mod readback;
pub(crate) mod texture;

//! What a thread keeps from one pass to the next.

use crate::SimdLevel;
use crate::cpu::setup::Setup;
use crate::error::Result;
use std::sync::Arc;
use vg_blend::{Blender, Edges, StandardBlender};
use vg_block::band::{BATCH, Batch};
use vg_block::simd::fine::FinePixels;
use vg_block::{Alpha, Colors, Pixels, Points};
use vg_image::ImageError;

pub(in crate::cpu) struct Scratch {
    pub(super) simd: SimdLevel,
    pub(super) standard: StandardBlender,
    pub(super) custom: Option<Arc<dyn Blender>>,
    pub(super) batch: Batch,
    /// The blocks that were taken out of the last batch, because they are too faint for bytes.
    pub(super) deferred: Batch,
    pub(in crate::cpu) edges: Edges,
    /// The batch's coverage for all planes, while `batch` has that of one.
    pub(super) sample_masks: Box<[Alpha; BATCH]>,
    pub(super) points: Box<[Points; BATCH]>,
    /// The source, and what it is multiplied by; or a source of [fine pixels](as_fine).
    pub(super) bytes: Box<[[Pixels; BATCH]; 2]>,
    /// The source, the image that is combined with it, the destination and their blend.
    pub(super) floats: Box<[[Colors; BATCH]; 4]>,
}

impl Scratch {
    pub(in crate::cpu) fn new(setup: &Setup) -> Result<Self> {
        Ok(Self {
            simd: setup.simd,
            standard: StandardBlender::with_simd(setup.simd),
            custom: setup.options.stages.blender.clone(),
            batch: Batch::default(),
            deferred: Batch::default(),
            edges: Edges::default(),
            // These are never on the stack, of which a thread may have little.
            sample_masks: zeroed_box()?,
            points: zeroed_box()?,
            bytes: zeroed_box()?,
            floats: zeroed_box()?,
        })
    }
}

/// The room of [`Scratch::bytes`], for a source of fine pixels.
pub(super) fn as_fine(bytes: &mut [[Pixels; BATCH]; 2]) -> &mut [FinePixels] {
    bytes.as_flattened_mut().as_chunks_mut().0
}

fn zeroed_box<T: bytemuck::Zeroable>() -> Result<Box<T>> {
    bytemuck::try_zeroed_box().or(Err(ImageError::OutOfMemory.into()))
}

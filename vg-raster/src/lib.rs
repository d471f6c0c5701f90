//! Finds how much of each pixel a shape covers, and cuts that down by scissors and masks: stages 4 and 5 of the
//! OpenVG pipeline.
//!
//! ```
//! use vg_geom::{Outline, Path, View, flatten};
//! use vg_raster::{Coverage, FillRule, Job, Rasterizer, Tiles};
//!
//! let mut outline = Outline::new();
//! flatten(&Path::polygon([(0.0, 0.0), (4.0, 0.0), (0.0, 4.0)]), &View::new(0.1), &mut outline);
//!
//! let mut tiles = Tiles::new();
//! Rasterizer::new().rasterize(&outline, &Job::new(4, 4, FillRule::NonZero, Coverage::TrueArea), &mut tiles);
//!
//! let mut pixels = [0; 16];
//! tiles.write_rows(&mut pixels, 4, 4)?;
//! assert_eq!(pixels[4..8], [255, 255, 128, 0]);
//! # Ok::<(), vg_raster::RasterError>(())
//! ```
//!
//! Without the `std` feature the crate needs only `alloc`, and uses the vector instructions it was compiled for.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bits;
mod buffer;
mod cells;
mod job;
mod mask;
mod overlaps;
mod pieces;
mod points;
mod rasterizer;
mod rect;
mod region;
mod simple;
mod tiles;
mod trim;
mod walk;
mod window;

pub use job::{Coverage, FillRule, Job};
pub use mask::{Mask, MaskOp};
pub use points::Samples;
pub use rasterizer::{Part, Rasterizer};
pub use region::Region;
pub use tiles::{Span, Tiles};
pub use vg_block::{SimdLevel, Tile};
pub use vg_geom::{self as geom, MAX_SIDE};

/// Why a buffer, mask or region could not be used or made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RasterError {
    /// A side is zero or above [`MAX_SIDE`].
    #[error("a mask's sides are limited to 1 to {MAX_SIDE} pixels")]
    Side,
    /// The rows do not fit the buffer or the stride.
    #[error("the buffer is too short for its size and stride")]
    ShortBuffer,
    /// An allocation failed.
    #[error("not enough memory for the mask or coverage")]
    OutOfMemory,
    /// A region has more than [`Region::MAX_RECTS`] rectangles.
    #[error("a scissor is limited to {} rectangles", Region::MAX_RECTS)]
    TooManyRects,
}

#[doc(hidden)]
impl From<vg_geom::memory::OutOfMemory> for RasterError {
    fn from(_: vg_geom::memory::OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

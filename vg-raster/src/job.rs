//! What an outline is rasterized for.

use crate::MAX_SIDE;
use vg_geom::{PixelRect, Transform, kurbo::Affine, pixel_rect};

/// Which points are inside an outline that overlaps itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Those that it winds round an odd number of times.
    EvenOdd,
    /// Those that it winds round at all.
    NonZero,
}

impl FillRule {
    /// A winding number is inside if it has any of these bits.
    #[inline(always)]
    pub(crate) fn significant_bits(self) -> i32 {
        match self {
            Self::EvenOdd => 1,
            Self::NonZero => !0,
        }
    }
}

/// How a pixel's coverage is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// All or nothing, by the pixel's centre. Shapes that share an edge never both get a pixel, nor both miss it.
    PixelCenter,
    /// The fill rule applied to the pixel's average winding. It is exact unless the pixel holds more than one step
    /// of winding, as where an outline crosses or touches itself.
    SignedArea,
    /// The area of the pixel that is inside under the fill rule. In a pixel that holds both several steps of winding
    /// and more than eight pieces of edge, the share of 32 samples may stand in for it.
    TrueArea,
}

/// What to rasterize an outline for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// Pixels from x = 0 to here are wanted, up to [`MAX_SIDE`].
    pub width: u32,
    /// Pixels from y = 0 to here are wanted, up to [`MAX_SIDE`].
    pub height: u32,
    /// What is inside.
    pub rule: FillRule,
    /// How edge pixels are treated.
    pub coverage: Coverage,
    /// Takes the outline to pixels.
    pub transform: Affine,
    /// If set, only these pixels need be right, and the work on others may be spared. They get just the coverage that
    /// they would without it, but what the others get is unspecified.
    pub focus: Option<PixelRect>,
}

impl Job {
    /// A job for an outline that is in pixels already.
    #[inline]
    pub fn new(width: u32, height: u32, rule: FillRule, coverage: Coverage) -> Self {
        Self { width, height, rule, coverage, transform: Affine::IDENTITY, focus: None }
    }

    /// Sets [`Self::transform`].
    pub fn with_transform<A, B>(self, transform: Transform<A, B>) -> Self {
        Self { transform: vg_geom::to_affine(&transform), ..self }
    }

    /// The pixels that are wanted.
    #[inline]
    pub fn area(&self) -> PixelRect {
        pixel_rect(0, 0, self.width.min(MAX_SIDE) as i32, self.height.min(MAX_SIDE) as i32)
    }
}

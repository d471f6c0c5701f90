//! What an executor promises about its edges.

use vg_api::{Coverage, EdgeBlend, Quality, Vec2};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub(super) coverage: Coverage,
    pub(super) edge_blend: EdgeBlend,
    /// Whether anything but the true value is allowed.
    pub(super) tolerant: bool,
    /// How many samples are counted in a pixel to antialias, or `None` if areas are computed.
    pub(super) edge_samples: Option<u32>,
    /// Where in a pixel coverage is found, from its centre.
    pub(super) offset: Vec2,
}

impl Precision {
    /// That of the reference images.
    pub(crate) const EXACT: Self = Self {
        coverage: Coverage::TrueArea,
        edge_blend: EdgeBlend::Linear,
        tolerant: false,
        edge_samples: None,
        offset: Vec2::ZERO,
    };

    pub(crate) fn of(quality: Quality, edge_samples: Option<u32>) -> Self {
        Self { coverage: quality.coverage, edge_blend: quality.edge_blend, tolerant: true, edge_samples, ..Self::EXACT }
    }

    /// How far a flattened curve may stray, in pixels.
    pub(super) fn curve_distance(&self) -> f64 {
        match self.coverage {
            Coverage::PixelCenter => 0.04,
            Coverage::SignedArea => 0.2,
            _ => 1.0 / 32.0,
        }
    }
}

//! The grid of pixels in which a group is filtered.
//!
//! Blurs and offsets run along the group's own axes, so the grid does too. Where those are the surface's, so is the
//! grid, and the result needs no resampling. The grid covers only the part of the filter region that can affect the
//! surface:
//!
//! ```text
//! ┌─ filter region ───────────────┐
//! │        ┌─ grid ───────────────┤
//! │        │       ┌─ surface ────┼───┐
//! │        │◄reach►│              │   │
//! └────────┴───────┼──────────────┘   │
//!                  └──────────────────┘
//! ```

use crate::geometry::axis_scales;
use crate::scene::filter::{Filter, Primitive};
use std::sync::Arc;
use vg_api::geom::kurbo::{Affine, Size};
use vg_api::image::{MAX_SIDE, MAX_STD_DEVIATION};
use vg_api::{Rect, Vec2};

/// The most pixels in all of a filter's results together: 1 GiB.
const MAX_KEPT_PIXELS: f64 = (1 << 28) as f64;

/// The images that are allowed for besides the steps' results: the source, and two inputs of the running step.
const WORKING_IMAGES: usize = 3;

/// How near to a whole number a coefficient of a transform must be to differ from it only by rounding.
const ROUNDING_ERROR: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) width: u32,
    pub(super) height: u32,
    /// From the filtered group's space, by a scale and a move.
    pub(super) to_pixels: Affine,
}

impl Grid {
    /// `None` if nothing of the result would be seen on a surface of that size.
    pub(super) fn new(filters: &[Arc<Filter>], to_surface: Affine, surface: Size, max_pixels: f64) -> Option<Self> {
        let needed = needed_region(filters, to_surface, surface)?;
        let scale = axis_scales(to_surface);
        let upright = matches!(to_surface.as_coeffs(), [_, 0.0, 0.0, ..]);
        let full_size = if upright { to_surface } else { Affine::scale_non_uniform(scale.x, scale.y) };
        let scaled = Affine::scale(shrink(filters, needed, scale, max_pixels)) * full_size;
        let area = scaled.transform_rect_bbox(needed).expand();
        (area.is_finite() && area.area() > 0.0).then(|| Self {
            width: area.width() as u32,
            height: area.height() as u32,
            to_pixels: scaled.then_translate(-area.origin().to_vec2()),
        })
    }

    /// The way from the grid to the surface, given that from the group's space.
    pub(super) fn onto(&self, to_surface: Affine) -> Affine {
        // Where the grid is the surface's, only rounding keeps this from being a move by whole pixels.
        let snap = |value: f64| if (value - value.round()).abs() < ROUNDING_ERROR { value.round() } else { value };
        Affine::new((to_surface * self.to_pixels.inverse()).as_coeffs().map(snap))
    }

    /// A vector of the group's space, in pixels.
    pub(super) fn in_pixels(&self, vector: Vec2) -> Vec2 {
        let [across, _, _, up, ..] = self.to_pixels.as_coeffs();
        Vec2::new(vector.x * across, vector.y * up)
    }
}

fn primitives(filters: &[Arc<Filter>]) -> impl Iterator<Item = &Primitive> {
    filters.iter().flat_map(|filter| &filter.steps).map(|step| &step.primitive)
}

/// The part of the filters' regions that can affect the surface, in the group's space.
fn needed_region(filters: &[Arc<Filter>], to_surface: Affine, surface: Size) -> Option<Rect> {
    let region = filters.iter().map(|filter| filter.region).reduce(|a, b| a.union(b))?;
    let reach = primitives(filters).fold(Vec2::ZERO, |sum, primitive| sum + primitive.reach());
    // Resampling the result reads a pixel beyond the surface.
    let seen = to_surface.inverse().transform_rect_bbox(surface.to_rect().inflate(1.0, 1.0));
    let needed = seen.inflate(reach.x, reach.y).intersect(region);
    (seen.is_finite() && seen.overlaps(region) && needed.area() > 0.0).then_some(needed)
}

/// The factor, up to 1, by which the resolution must fall below the surface's to keep within every limit.
fn shrink(filters: &[Arc<Filter>], needed: Rect, scale: Vec2, max_pixels: f64) -> f64 {
    let size = Size::new(needed.width() * scale.x, needed.height() * scale.y);
    let images = primitives(filters).count() + WORKING_IMAGES;
    let max_pixels = max_pixels.min(MAX_KEPT_PIXELS / images as f64);
    let deviations = primitives(filters).map(Primitive::deviation);
    let widest_blur = deviations.fold(0.0, |widest, d| (d.x * scale.x).max(d.y * scale.y).max(widest));

    let by_memory = (max_pixels / size.area()).sqrt();
    // Rounding out to whole pixels adds up to one at each end.
    let by_side = f64::from(MAX_SIDE - 2) / size.max_side();
    let by_blur = f64::from(MAX_STD_DEVIATION - 1.0) / widest_blur;
    [by_memory, by_side, by_blur].into_iter().fold(1.0, f64::min)
}

//! Stages 2 and 3: from a command's path to an outline that is ready to be rasterized.

use super::output::Output;
use super::task::{Shared, Task};
use crate::command::PathGeometry;
use crate::cpu::cache::{Key, NewEntries};
use crate::cpu::setup::Setup;
use crate::error::Result;
use crate::stages::{Flattener, StandardFlattener, Stroker};
use crate::{Coverage, Error, Rect, Stroke, options::tolerance};
use vg_geom::{LineSink, Outline, View, kurbo::Affine, largest_scale};
use vg_raster::Job;

/// The largest side, in pixels, of a shape that is flattened in a space of its own. Single precision then holds a
/// five-thousandth of a pixel.
const LARGEST_LOCAL: f64 = 4096.0;

/// An outline, and what is left for the rasterizer to do with it.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct PlacedOutline<'a> {
    pub(in crate::cpu) polygons: &'a Outline,
    pub(super) to_surface: Affine,
    /// The command's, or signed area where that is known to be the true area.
    pub(super) coverage: Coverage,
}

impl PlacedOutline<'_> {
    /// The rasterizer's job. It applies the part of the transform that stroking and flattening have not.
    #[inline]
    pub(in crate::cpu) fn transform_to_surface(&self, path: &PathGeometry, task: &Task<'_>) -> Job {
        let mut job = task.shared.setup.job(path.rule, self.coverage);
        job.transform = self.to_surface;
        job.focus = task.focus();
        job
    }
}

/// One thread's flattener and stroker, and their output.
pub(in crate::cpu) struct Outliner {
    flattener: Box<dyn Flattener>,
    stroker: Box<dyn Stroker>,
    outline: Outline,
    /// Most draws have that of the draw before.
    last_scale: Scale,
    pub(in crate::cpu) new_entries: NewEntries,
}

impl Outliner {
    pub(super) fn new(setup: &Setup) -> Self {
        let custom = &setup.options.stages;
        Self {
            flattener: custom.flattener.as_ref().map_or_else(|| Box::new(StandardFlattener) as _, |make| make()),
            stroker: custom.stroker.as_ref().map_or_else(|| Box::new(vg_stroke::Stroker::new()) as _, |make| make()),
            outline: Outline::new(),
            last_scale: Scale::of(&Affine::IDENTITY),
            new_entries: NewEntries::new(setup.simd),
        }
    }

    /// The outline of a path. If that fails, the error goes to `output` and the outline is empty.
    #[inline]
    pub(in crate::cpu) fn stroke_or_flatten<'a>(
        &'a mut self,
        path: &PathGeometry,
        task: &Task<'a>,
        output: &mut Output,
    ) -> PlacedOutline<'a> {
        if let Some(made) = task.outline {
            return PlacedOutline { polygons: &made.polygons, to_surface: made.to_surface, coverage: made.coverage };
        }
        let Shared { work, cache, setup } = task.shared;
        let stroke = work.list.stroke_of(path);
        let coverage = task.command.coverage;
        let mut view = View::new(tolerance(coverage)).with_balance(coverage == Coverage::TrueArea);
        let mut to_surface = Affine::IDENTITY;
        let mut key = None;
        if let Some(local) = LocalSpace::new(path, stroke, coverage, &mut self.last_scale, setup) {
            view.transform = local.from_user;
            to_surface = local.to_surface;
            let is_worth_keeping = path.retained && !setup.options.plain;
            key = is_worth_keeping.then(|| Key::new(path.shape.id(), stroke, local.level, coverage));
        } else {
            // A lone sample is rasterized as the pixel's centre, so the path is moved the other way.
            view.transform = match setup.samples[..] {
                [only] => path.transform.then_translate(-only.offset),
                _ => path.transform,
            };
            view.clip = Some(Rect::new(0.0, 0.0, setup.bounds.width().into(), setup.bounds.height().into()));
        }

        if let Some((polygons, coverage)) = key.and_then(|key| cache.get(&key, stroke)) {
            return PlacedOutline { polygons, to_surface, coverage };
        }
        if key.is_none_or(|key| self.new_entries.get(&key, stroke).is_none()) {
            if let Err(error) = self.make_outline(path, stroke, &view) {
                output.fail(error);
                self.outline.clear();
            } else if let Some(key) = key {
                self.new_entries.offer(key, &self.outline, stroke);
            }
        }
        let kept = key.and_then(|key| self.new_entries.get(&key, stroke));
        let (polygons, coverage) = kept.unwrap_or((&self.outline, coverage));
        PlacedOutline { polygons, to_surface, coverage }
    }

    /// Strokes or flattens the path into `self.outline`. The view's transform is applied on the way.
    #[inline]
    fn make_outline(&mut self, path: &PathGeometry, stroke: Option<&Stroke>, view: &View) -> Result {
        self.outline.clear();
        match stroke {
            Some(stroke) => self.stroker.stroke(path.shape.path(), stroke, view, &mut self.outline)?,
            None => self.flattener.flatten(path.shape.path(), view, &mut self.outline),
        }
        self.outline.close();
        if self.outline.overflowed() { Err(Error::TooManyPoints) } else { Ok(()) }
    }
}

/// The scale of a shape's own space.
#[derive(Clone, Copy)]
struct Scale {
    /// The part of the transform that it follows from.
    linear: [f64; 4],
    /// Twice its binary logarithm.
    level: i16,
    /// NaN if the transform's is too large or too small to square.
    scale: f64,
    /// Its reciprocal.
    shrink: f64,
}

impl Scale {
    fn of(transform: &Affine) -> Self {
        // The margin keeps a pure rotation, whose scale rounds to either side of 1, on one level.
        let square = largest_scale(transform).powi(2) * (1.0 - 1e-5);
        // The next power of two above the square, by way of its exponent, which has a bias of 1,023.
        let exponent = (square.to_bits() >> 52) + 1;
        let scale = if square.is_normal() { f64::from_bits(exponent << 52).sqrt() } else { f64::NAN };
        let [a, b, c, d, ..] = transform.as_coeffs();
        Self { linear: [a, b, c, d], level: exponent as i16 - 1023, scale, shrink: 1.0 / scale }
    }
}

/// A shape's own space; see [`crate::cpu::cache`].
struct LocalSpace {
    level: i16,
    from_user: Affine,
    to_surface: Affine,
}

impl LocalSpace {
    /// `None` if the shape must be flattened in the surface's space: because shared edges must round alike, because a
    /// custom stage expects it, or because it is so large that only the part in view should cost time.
    #[inline]
    fn new(
        path: &PathGeometry,
        stroke: Option<&Stroke>,
        coverage: Coverage,
        last: &mut Scale,
        setup: &Setup,
    ) -> Option<Self> {
        if coverage == Coverage::PixelCenter || setup.options.stages.changes_geometry() {
            return None;
        }
        let [a, b, c, d, ..] = path.transform.as_coeffs();
        if last.linear != [a, b, c, d] {
            *last = Scale::of(&path.transform);
        }
        let Scale { level, scale, shrink, .. } = *last;

        let hull = path.shape.hull().ok()??;
        let side = (hull.size().max_side() + 2.0 * stroke.map_or(0.0, Stroke::reach)) * scale;
        let largest = LARGEST_LOCAL.min(4.0 * f64::from(setup.bounds.width().max(setup.bounds.height())));
        if side > largest || side.is_nan() {
            return None;
        }
        let center = hull.center();
        let landed = path.transform * center;
        Some(Self {
            level,
            from_user: Affine::new([scale, 0.0, 0.0, scale, -center.x * scale, -center.y * scale]),
            to_surface: Affine::new([a * shrink, b * shrink, c * shrink, d * shrink, landed.x, landed.y]),
        })
    }
}

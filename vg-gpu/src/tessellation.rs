//! Finds a path's patches, and chooses how many steps each run of them gets in one draw.

use crate::heap::{Heap, Tape};
use crate::mesh::{FillBuilder, Frame, Kind, Mesh, Run, StrokeBuilder};
use crate::{Counters, Error, MAX_TRIANGLES, PlacedPath, Result};
use std::sync::Arc;
use vg_geom::{Rect, View, flatten, kurbo::Affine, largest_scale, steps};
use vg_raster::FillRule;
use vg_stroke::{Cap, Join, Stroke, Stroker, pieces};

/// How far patches may reach, in pixels. Single precision there still holds a thirty-second of a pixel.
const FARTHEST: f64 = (1 << 19) as f64;

/// The vertex shader that makes a run's triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Maker {
    Triangle,
    Bulge,
    Line,
    Curve,
    Wedge,
}

/// The outer edge of a wedge, numbered as in `shaders/patches.wgsl`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rim {
    Round = 0,
    Miter = 1,
    Square = 2,
}

/// What triangles do to the samples under them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Marking {
    /// Set the stencil.
    Once,
    /// Invert it.
    Parity,
    /// Count up or down in it, by the way they face.
    Winding,
    /// Count in 32 bits of a buffer.
    DeepWinding,
}

/// A run at the level of one draw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leveled {
    pub(crate) maker: Maker,
    pub(crate) rim: Rim,
    pub(crate) address: u32,
    pub(crate) steps: u32,
    pub(crate) triangles: u64,
}

/// A path that is ready to be drawn into the stencil.
pub(crate) struct Tessellation {
    mesh: Arc<Mesh>,
    pub(crate) marking: Marking,
    /// From the patches' frame to pixels.
    pub(crate) transform: Affine,
    /// From a unit vector to the pen's rim, in pixels.
    pub(crate) pen: Affine,
    /// In the patches' frame.
    pub(crate) radius: f64,
    /// The least 1 + cos θ at which a corner that turns by θ keeps its miter.
    pub(crate) least_miter: f64,
    /// Holds every triangle, in pixels.
    pub(crate) extent: Rect,
    ends: (Cap, Join),
    /// One over the tolerance in the path's own units.
    fineness: f64,
    unit: f64,
}

impl Tessellation {
    /// `None` if nothing of the path lies on `surface`.
    pub(crate) fn new(
        path: &PlacedPath,
        surface: Rect,
        heap: &mut Heap,
        counters: &mut Counters,
    ) -> Result<Option<Self>> {
        if !(path.hull.is_finite() && path.transform.is_finite() && path.stroke.is_none_or(Stroke::is_finite)) {
            return Err(Error::Unsuitable("a path, transform or stroke holds a number that is not finite"));
        }
        let reach = path.stroke.map_or(0.0, Stroke::reach);
        let extent = path.transform.transform_rect_bbox(path.hull.inflate(reach, reach));
        if !extent.overlaps(surface) || path.stroke.is_some_and(|stroke| stroke.width <= 0.0) {
            return Ok(None);
        }
        // The margin keeps the clip's own edges away from every sample.
        let mut view = View::new(path.tolerance.max(1e-3)).with_clip(surface.inflate(1.0, 1.0));
        view.transform = path.transform;
        let before = heap.tape.len();
        let found = Self::from_patches(path, &view, extent, heap)?;
        let found = match found.filter(|found| surface.contains_rect(extent) || !found.is_wasteful()) {
            Some(found) => found,
            None => {
                counters.host_cuts += 1;
                Self::from_polygons(path, &view, surface.inflate(1.0, 1.0), &mut heap.tape)?
            }
        };
        counters.geometry_bytes += (heap.tape.len() - before) as u64 * 16;
        match found.triangles() {
            0 => Ok(None),
            1..=MAX_TRIANGLES => Ok(Some(found)),
            _ => Err(Error::TooManyTriangles),
        }
    }

    /// `None` if the path reaches too far for single precision.
    fn from_patches(path: &PlacedPath, view: &View, extent: Rect, heap: &mut Heap) -> Result<Option<Self>> {
        let (frame, scale) = (Frame::around(path.hull), largest_scale(&path.transform));
        let radius = path.stroke.map_or(0.0, |stroke| stroke.width / 2.0);
        let is_near = |radii: f64| (frame.unit + radius * radii) * scale <= FARTHEST;
        if !is_near(1.0) {
            return Ok(None);
        }
        let make = |tape: &mut Tape| match path.stroke {
            Some(stroke) => {
                let mut builder = StrokeBuilder::new(frame, tape);
                pieces(path.path, stroke, view, |piece| builder.piece(piece))?;
                builder.finish(tape)
            }
            None => {
                let mut builder = FillBuilder::new(frame, tape);
                steps(path.path, |step| builder.step(step));
                builder.finish(tape)
            }
        };
        let mesh = match path.stroke {
            Some(Stroke { dash: Some(_), .. }) => Arc::new(make(&mut heap.tape)?),
            _ => heap.mesh((path.id, path.stroke.is_some()), make)?,
        };
        let mut found = Self::fill(mesh, path.rule, frame, view, extent);
        if let Some(stroke) = path.stroke {
            let limit = stroke.miter_limit.clamp(1.0, 1e7);
            if stroke.join == Join::Miter && !is_near(limit.min(found.mesh.longest_miter)) {
                return Ok(None);
            }
            (found.marking, found.ends) = (Marking::Once, (stroke.cap, stroke.join));
            (found.pen, found.radius) = (path.transform.pre_scale(radius), radius / frame.unit);
            found.least_miter = 2.0 / (limit * limit);
        }
        Ok(Some(found))
    }

    /// Has the host follow the part in view, in double precision.
    fn from_polygons(path: &PlacedPath, view: &View, clip: Rect, tape: &mut Tape) -> Result<Self> {
        let frame = Frame::around(clip);
        let mut builder = FillBuilder::new(frame, tape);
        match path.stroke {
            Some(stroke) => Stroker::new().stroke(path.path, stroke, view, &mut builder)?,
            None => flatten(path.path, view, &mut builder),
        }
        let rule = if path.stroke.is_some() { FillRule::NonZero } else { path.rule };
        Ok(Self::fill(Arc::new(builder.finish(tape)?), rule, frame, &View::new(view.tolerance), clip))
    }

    fn fill(mesh: Arc<Mesh>, rule: FillRule, frame: Frame, view: &View, extent: Rect) -> Self {
        Self {
            marking: match rule {
                FillRule::EvenOdd => Marking::Parity,
                FillRule::NonZero if mesh.winds_deep => Marking::DeepWinding,
                FillRule::NonZero => Marking::Winding,
            },
            mesh,
            transform: view.transform * frame.to_path(),
            pen: Affine::scale(0.0),
            radius: 0.0,
            least_miter: 0.0,
            extent,
            ends: Default::default(),
            fineness: largest_scale(&view.transform) / view.tolerance,
            unit: frame.unit,
        }
    }

    fn triangles(&self) -> u64 {
        self.runs().map(|run| run.triangles).sum()
    }

    /// Whether so many large curves reach out of view that skipping them is worth the host's time.
    fn is_wasteful(&self) -> bool {
        self.triangles() > (4 << 20) + 32 * self.mesh.runs.iter().map(|run| u64::from(run.count)).sum::<u64>()
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = Leveled> {
        self.mesh.runs.iter().map(|run| self.level(run)).filter(|run| run.triangles > 0)
    }

    fn level(&self, run: &Run) -> Leveled {
        // A chord of the pen's rim over an angle θ lies r·θ²/8 inside it, on top of what the path's own chord strays.
        let stray = run.bend + self.radius * self.unit * run.turn * run.turn / 8.0;
        let smooth = (stray * self.fineness).sqrt().max(run.turn / 0.8).ceil().max(1.0) as u32;
        let wedge = |rim, steps| (Maker::Wedge, rim, steps, steps);
        let (maker, rim, steps, each) = match (run.kind, self.ends) {
            (Kind::Triangle, _) => (Maker::Triangle, Rim::Round, 1, 1),
            (Kind::Bulge, _) => (Maker::Bulge, Rim::Round, smooth, smooth - 1),
            (Kind::Line, _) => (Maker::Line, Rim::Round, 1, 4),
            (Kind::Curve, _) => (Maker::Curve, Rim::Round, smooth, smooth.saturating_mul(6)),
            (Kind::Cap, (Cap::Butt, _)) => wedge(Rim::Round, 0),
            (Kind::Cap, (Cap::Square, _)) => wedge(Rim::Square, 3),
            (Kind::Join, (_, Join::Bevel)) => wedge(Rim::Round, 1),
            (Kind::Join, (_, Join::Miter)) => wedge(Rim::Miter, 2),
            (Kind::Cap | Kind::Join | Kind::Cusp, _) => wedge(Rim::Round, smooth),
        };
        Leveled { maker, rim, address: run.address, steps, triangles: u64::from(each) * u64::from(run.count) }
    }
}

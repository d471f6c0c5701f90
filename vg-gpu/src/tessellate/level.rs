//! The tessellation level: how many steps each run of patches gets in one draw.
//!
//! With n equal steps a curve's chords stray by at most sag / n². The pen's edge also turns by θ = turn / n in each
//! step, and a chord of a circle of radius r over that angle lies r·θ²/8 inside it. The sum of the two is within the
//! tolerance once
//!
//! ```text
//!    n ≥ √((sag + r·turn²/8) / tolerance)
//! ```

use crate::mesh::{Frame, Kind, Mesh, Run};
use std::sync::Arc;
use vg_geom::{Rect, View, kurbo::Affine, largest_scale};
use vg_raster::FillRule;
use vg_stroke::{Cap, Join, Stroke};

/// The most that one step turns, in radians, however thin the pen: just over an eighth of a turn.
const MOST_TURN: f64 = 0.8;

/// Keeps 2 / limit² well within single precision.
const LARGEST_MITER_LIMIT: f64 = 1e7;

/// Two triangles on each side of the path.
const LINE_TRIANGLES: u32 = 4;

/// For each step: those of a line, and two for where the normals cross.
const CURVE_TRIANGLES: u32 = 6;

/// The entry point of `shaders/patches.wgsl` that makes a run's triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum VertexShader {
    FillTriangle,
    FillCurve,
    StrokeLine,
    StrokeCurve,
    StrokeWedge,
}

/// The outer edge of a wedge, numbered as in `shaders/patches.wgsl`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WedgeEdge {
    Round = 0,
    Miter = 1,
    Square = 2,
}

/// What triangles do to the samples under them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum StencilMode {
    /// Set the stencil, so that a stroke that overlaps itself blends once.
    Union,
    /// Invert it.
    EvenOdd,
    /// Count up or down in it, by the way they face.
    NonZero,
    /// Count in 32 bits of a buffer instead.
    WideNonZero,
}

/// A run at the level of one draw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TessellatedRun {
    pub(crate) shader: VertexShader,
    /// Only wedges have one.
    pub(crate) edge: WedgeEdge,
    pub(crate) address: u32,
    /// For each patch.
    pub(crate) steps: u32,
    /// Of all patches.
    pub(crate) triangles: u64,
}

/// A path that is ready to be drawn into the stencil.
pub(crate) struct Tessellation {
    mesh: Arc<Mesh>,
    pub(crate) mode: StencilMode,
    /// From the patches' frame to pixels.
    pub(crate) transform: Affine,
    /// Holds every triangle, in pixels.
    pub(crate) extent: Rect,
    /// From a unit vector to the pen's edge, in pixels.
    pub(crate) pen: Affine,
    /// The pen's, in the patches' frame.
    pub(crate) radius: f64,
    /// The least 1 + cos θ at which a corner that turns by θ keeps its miter.
    pub(crate) least_miter: f64,
    cap: Cap,
    join: Join,
    /// One over the tolerance in the path's own units.
    inverse_tolerance: f64,
    /// The frame's, in the path's own units.
    unit: f64,
}

pub(super) fn miter_limit(stroke: &Stroke) -> f64 {
    stroke.miter_limit.clamp(1.0, LARGEST_MITER_LIMIT)
}

impl Tessellation {
    pub(super) fn fill(mesh: Arc<Mesh>, frame: Frame, rule: FillRule, view: &View, extent: Rect) -> Self {
        let mode = match rule {
            FillRule::EvenOdd => StencilMode::EvenOdd,
            FillRule::NonZero if mesh.may_overflow_stencil => StencilMode::WideNonZero,
            FillRule::NonZero => StencilMode::NonZero,
        };
        Self {
            mesh,
            mode,
            transform: view.transform * frame.to_path(),
            extent,
            pen: Affine::scale(0.0),
            radius: 0.0,
            least_miter: 0.0,
            cap: Cap::default(),
            join: Join::default(),
            inverse_tolerance: largest_scale(&view.transform) / view.tolerance,
            unit: frame.unit,
        }
    }

    pub(super) fn stroke(mesh: Arc<Mesh>, frame: Frame, stroke: &Stroke, view: &View, extent: Rect) -> Self {
        let radius = stroke.width / 2.0;
        let limit = miter_limit(stroke);
        Self {
            mode: StencilMode::Union,
            pen: view.transform.pre_scale(radius),
            radius: radius / frame.unit,
            // A miter is 1 / cos(θ/2) radii long, and 1 + cos θ = 2·cos²(θ/2).
            least_miter: 2.0 / (limit * limit),
            cap: stroke.cap,
            join: stroke.join,
            ..Self::fill(mesh, frame, FillRule::NonZero, view, extent)
        }
    }

    pub(super) fn patches(&self) -> u64 {
        self.mesh.runs.iter().map(|run| u64::from(run.count)).sum()
    }

    pub(super) fn triangles(&self) -> u64 {
        self.runs().map(|run| run.triangles).sum()
    }

    /// The runs that have any triangles.
    pub(crate) fn runs(&self) -> impl Iterator<Item = TessellatedRun> {
        self.mesh.runs.iter().map(|run| self.tessellate(run)).filter(|run| run.triangles > 0)
    }

    /// The steps that keep a run within the tolerance; at least one.
    fn level(&self, run: &Run) -> u32 {
        let pen_sag = self.radius * self.unit * run.turn * run.turn / 8.0;
        let for_tolerance = ((run.sag + pen_sag) * self.inverse_tolerance).sqrt();
        let for_turn = run.turn / MOST_TURN;
        for_tolerance.max(for_turn).ceil().max(1.0) as u32
    }

    fn tessellate(&self, run: &Run) -> TessellatedRun {
        let level = self.level(run);
        let patches = |shader, steps, triangles_each: u32| TessellatedRun {
            shader,
            edge: WedgeEdge::Round,
            address: run.address,
            steps,
            triangles: u64::from(triangles_each) * u64::from(run.count),
        };
        let wedges = |edge, steps| TessellatedRun { edge, ..patches(VertexShader::StrokeWedge, steps, steps) };
        match run.kind {
            Kind::FillTriangle => patches(VertexShader::FillTriangle, 1, 1),
            Kind::FillCurve => patches(VertexShader::FillCurve, level, level - 1),
            Kind::StrokeLine => patches(VertexShader::StrokeLine, 1, LINE_TRIANGLES),
            Kind::StrokeCurve => patches(VertexShader::StrokeCurve, level, level.saturating_mul(CURVE_TRIANGLES)),
            Kind::Cap if self.cap == Cap::Butt => wedges(WedgeEdge::Round, 0),
            Kind::Cap if self.cap == Cap::Square => wedges(WedgeEdge::Square, 3),
            // A bevel is a round join of one step.
            Kind::Join if self.join == Join::Bevel => wedges(WedgeEdge::Round, 1),
            Kind::Join if self.join == Join::Miter => wedges(WedgeEdge::Miter, 2),
            Kind::Cap | Kind::Join | Kind::Cusp => wedges(WedgeEdge::Round, level),
        }
    }
}

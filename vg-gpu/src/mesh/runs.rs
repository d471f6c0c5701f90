//! Sorts patches into *runs*: patches of one kind that need about the same number of steps.
//!
//! All patches of a run get the same steps, so a vertex finds its patch by one division. Steps go with the square
//! root of a curve's sag, so a *class* of curves that spans a factor of four in sag wastes at most half of them.
//! A run takes the sag at the top of its class. That depends on no other curve, so paths that share a curve
//! tessellate it alike.

use super::frame::Frame;
use crate::device::arena::{Arena, Cell};
use crate::error::Result;
use vg_geom::Segment;

/// Below this sag, in units of the frame, one step is enough at any zoom that single precision allows.
const LEAST_SAG: f64 = 1e-8;

/// Corners that turn by less than this, in radians, share a class.
const LEAST_TURN: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Part of the polygon through the ends of a fill's segments.
    FillTriangle,
    /// What lies between a filled curve and its chord.
    FillCurve,
    /// The body of a stroked line.
    StrokeLine,
    /// The body of a stroked curve that turns evenly.
    StrokeCurve,
    /// The outer side of a corner.
    Join,
    Cap,
    /// One half of a pen that turns on the spot.
    Cusp,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) kind: Kind,
    pub(crate) address: u32,
    pub(crate) count: u32,
    /// With n equal steps, no chord strays further than this over n², in the path's own units.
    pub(crate) sag: f64,
    /// With n equal steps, none turns by more than this over n, in radians.
    pub(crate) turn: f64,
}

/// A path's patches, as they lie in an arena.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub(crate) runs: Vec<Run>,
    /// Whether a fill could wind often enough to wrap the stencil round to zero.
    pub(crate) may_overflow_stencil: bool,
    /// Of the sharpest corner, in radii of the pen.
    pub(crate) longest_miter: f64,
}

/// See [`Run::sag`]. It is infinite for a conic that must be halved first.
pub(super) fn sag(curve: &Segment) -> f64 {
    curve.steps_for(1.0).powi(2)
}

/// The exponent of the least power of four that is not below `value`.
fn class_of(value: f64) -> i32 {
    (value.log2() / 2.0).ceil() as i32
}

/// A run whose patches are still on the host.
struct OpenRun {
    run: Run,
    class: i32,
    cells: Vec<Cell>,
}

pub(super) struct RunSorter {
    pub(super) frame: Frame,
    runs: Vec<OpenRun>,
    /// The cells that may still be added; `None` once there were too many.
    room: Option<usize>,
}

impl RunSorter {
    pub(super) fn new(frame: Frame, arena: &Arena) -> Self {
        Self { frame, runs: Vec::new(), room: Some(arena.capacity()) }
    }

    /// Whether [`Self::finish`] is bound to fail, so that further work is wasted.
    pub(super) fn has_overflowed(&self) -> bool {
        self.room.is_none()
    }

    /// Overflows now unless `cells` more would fit.
    pub(super) fn expect(&mut self, cells: usize) {
        self.room = self.room.filter(|&room| cells <= room);
    }

    pub(super) fn add(&mut self, kind: Kind, sag: f64, turn: f64, patch: &[Cell]) {
        let index = self.run_for(kind, sag, turn);
        let OpenRun { run, cells, .. } = &mut self.runs[index];
        self.room = self.room.and_then(|room| room.checked_sub(patch.len()));
        self.room = self.room.filter(|_| cells.try_reserve(patch.len()).is_ok());
        if self.room.is_some() {
            debug_assert_eq!(cells.len(), run.count as usize * patch.len(), "a run's patches are of one size");
            run.count += 1;
            run.turn = run.turn.max(turn);
            cells.extend_from_slice(patch);
        }
    }

    /// The index of a patch's run, which is opened if need be.
    fn run_for(&mut self, kind: Kind, sag: f64, turn: f64) -> usize {
        let is_curve = matches!(kind, Kind::FillCurve | Kind::StrokeCurve);
        let class = match kind {
            Kind::FillTriangle | Kind::StrokeLine | Kind::Cap => 0,
            Kind::Join | Kind::Cusp => class_of(turn.max(LEAST_TURN)),
            Kind::FillCurve | Kind::StrokeCurve => class_of(sag.max(self.frame.unit * LEAST_SAG)),
        };
        let found = self.runs.iter().position(|open| open.run.kind == kind && open.class == class);
        found.unwrap_or_else(|| {
            let sag = if is_curve { 4f64.powi(class) } else { 0.0 };
            let run = Run { kind, address: 0, count: 0, sag, turn };
            self.runs.push(OpenRun { run, class, cells: Vec::new() });
            self.runs.len() - 1
        })
    }

    /// Moves the patches into the arena.
    pub(super) fn finish(self, arena: &mut Arena) -> Result<Vec<Run>> {
        if self.has_overflowed() {
            return Err(arena.overflow());
        }
        self.runs.into_iter().map(|open| Ok(Run { address: arena.push(&open.cells)?, ..open.run })).collect()
    }
}

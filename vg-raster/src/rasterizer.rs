//! The rasterizer's steps, in order. An outline's bounds are cut into [windows](crate::window), and for each:
//!
//! 1. The [walk](crate::walk) cuts the edges into pieces that each lie in one pixel.
//! 2. The pieces are added to dense [cells](crate::cells), and a sweep turns those into tiles of signed area.
//! 3. For true area, the pixels where the outline [overlaps](crate::overlaps) itself are mended.
//!
//! Coverage at [points](crate::points) has a walk and a sweep of its own.
//!
//! A job's focus changes neither the windows nor the method, since both affect rounding. The windows outside it are
//! skipped, and a long outline is [trimmed](crate::trim) to it.

use crate::buffer::Fallible;
use crate::cells::Cells;
use crate::overlaps::{LONG_OUTLINE, Overlaps};
use crate::points::{PointCells, Samples};
use crate::simple::{Prover, is_simple};
use crate::trim::trim;
use crate::walk::{Walk, Walker};
use crate::window::{Window, Windows};
use crate::{Coverage, Job, SimdLevel, Tiles};
use core::ops::Range;
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use vg_geom::{Coordinates, LineSink, Outline, Rect, pixels_touched, transformed_bounds};

/// The fewest points of an outline that is worth trimming.
const WORTH_TRIMMING: usize = 256;

/// One of several parts into which the work on an outline is divided, so that threads can share it.
///
/// The parts are ranges of rows, the lowest first, and some may be empty. Together they give just the tiles that the
/// whole does, however many they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    index: u32,
    count: u32,
}

impl Part {
    /// All of the work.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Each of `count` parts, in order.
    pub fn all(count: u32) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count })
    }

    /// This part's share of `all`.
    #[inline]
    fn of(self, all: Range<u32>) -> Range<u32> {
        if self == Self::WHOLE {
            return all;
        }
        let boundary = |index: u32| all.start + (all.len() as u64 * u64::from(index) / u64::from(self.count)) as u32;
        boundary(self.index)..boundary(self.index + 1)
    }
}

/// Turns outlines into coverage. Keep one to reuse its memory.
///
/// If there is no memory for the work, the tiles have [overflowed](Tiles::overflowed).
#[derive(Debug)]
pub struct Rasterizer {
    level: Level,
    /// Made when it is first needed, where a failure can be reported.
    scratch: Option<Scratch>,
    /// A copy of an outline whose last polygon was left open.
    closed: Outline,
    trimmed: Outline,
}

#[derive(Debug)]
struct Scratch {
    prover: Prover,
    walker: Walker,
    cells: Cells,
    overlaps: Overlaps,
    point_cells: PointCells,
}

/// There is nothing in scratch memory to copy.
impl Clone for Rasterizer {
    fn clone(&self) -> Self {
        Self { level: self.level, scratch: None, closed: Outline::new(), trimmed: Outline::new() }
    }
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self::with_simd(SimdLevel::best())
    }
}

impl Rasterizer {
    /// A rasterizer that uses the best vector instructions at hand.
    pub fn new() -> Self {
        Self::default()
    }

    /// A rasterizer that uses these vector instructions.
    pub fn with_simd(simd: SimdLevel) -> Self {
        Self { level: simd.level(), scratch: None, closed: Outline::new(), trimmed: Outline::new() }
    }

    /// Appends the coverage of `outline` to `tiles`. A transform that is not finite gives none.
    #[inline]
    pub fn rasterize(&mut self, outline: &Outline, job: &Job, tiles: &mut Tiles) {
        self.rasterize_part(outline, job, Part::WHOLE, tiles);
    }

    /// Appends one part of what [`Self::rasterize`] does.
    pub fn rasterize_part(&mut self, outline: &Outline, job: &Job, part: Part, tiles: &mut Tiles) {
        self.run(outline, job, None, part, tiles);
    }

    /// Whether `outline` is known not to overlap itself. If so, signed area gives just what true area does, under any
    /// transform, and spares finding that out again.
    pub fn is_simple(&mut self, outline: &Outline) -> bool {
        let Some(scratch) = Scratch::get_or_make(&mut self.scratch) else { return false };
        outline.coordinates().is_some_and(|coordinates| {
            let bounds = dispatch!(self.level, simd => bounds(simd, coordinates));
            is_simple(self.level, coordinates, bounds, &mut scratch.prover)
        })
    }

    /// Appends tiles that hold, in place of each pixel's coverage, a bit for each of four `samples` that is inside.
    /// The job's coverage is not used.
    pub fn rasterize_samples(
        &mut self,
        outline: &Outline,
        job: &Job,
        samples: &Samples,
        part: Part,
        tiles: &mut Tiles,
    ) {
        self.run(outline, job, Some(samples), part, tiles);
    }

    fn run(&mut self, outline: &Outline, job: &Job, samples: Option<&Samples>, part: Part, tiles: &mut Tiles) {
        if outline.overflowed() {
            return;
        }
        let Some(mut coordinates) = outline.coordinates().or_else(|| close(outline, &mut self.closed, tiles)) else {
            return;
        };
        let level = self.level;
        let bounds = dispatch!(level, simd => bounds(simd, coordinates));
        let placed = transformed_bounds(bounds, &job.transform);
        let Some(area) = pixels_touched(placed, job.area()).filter(|_| placed.is_finite()) else { return };

        let Some(scratch) = Scratch::get_or_make(&mut self.scratch) else { return tiles.note_overflow() };
        let may_overlap = samples.is_none()
            && job.coverage == Coverage::TrueArea
            && !is_simple(level, coordinates, bounds, &mut scratch.prover);
        let windows = Windows::covering(area, coordinates.len);
        let is_long = coordinates.len >= LONG_OUTLINE;
        let mut wanted = 0..windows.count();
        if let Some(focus) = job.focus.filter(|focus| !focus.contains_box(&area)) {
            let Some(focus) = focus.intersection(&area) else { return };
            wanted = windows.holding(focus);
            if is_long || (!may_overlap && coordinates.len >= WORTH_TRIMMING) {
                dispatch!(level, simd => trim(simd, coordinates, job.transform, focus, &mut self.trimmed));
                // Without memory for a copy, the whole outline serves as well.
                coordinates = self.trimmed.coordinates().filter(|_| !self.trimmed.overflowed()).unwrap_or(coordinates);
            }
        }
        scratch.overlaps.is_long = is_long;
        let outcome = part.of(wanted).try_for_each(|index| {
            let window = windows.get(index);
            match (samples, job.coverage) {
                (Some(samples), _) => scratch.point_cells.sample(level, coordinates, job, samples, window, tiles),
                (_, Coverage::PixelCenter) => scratch.point_cells.centers(level, coordinates, job, window, tiles),
                _ if may_overlap => scratch.true_area(level, coordinates, job, window, tiles),
                _ => scratch.signed_area(level, coordinates, job, window, tiles),
            }
        });
        if outcome.is_err() {
            // The cells were left part way, and must be zero for the next outline.
            self.scratch = None;
            tiles.note_overflow();
        }
    }
}

/// The coordinates of a closed copy of `outline`, if it has any points and there is memory for one.
#[cold]
fn close<'a>(outline: &Outline, copy: &'a mut Outline, tiles: &mut Tiles) -> Option<Coordinates<'a>> {
    copy.copy_from(outline);
    copy.close();
    if copy.overflowed() {
        tiles.note_overflow();
        return None;
    }
    copy.coordinates()
}

/// [`Outline::bounds`] on vectors. They are infinite if a point is.
#[inline(always)]
fn bounds<S: Simd>(simd: S, outline: Coordinates<'_>) -> Rect {
    let mut least = [f32x8::splat(simd, f32::INFINITY); 2];
    let mut most = [f32x8::splat(simd, f32::NEG_INFINITY); 2];
    // The NaNs between polygons and in the padding are passed over.
    let vectors = outline.xs.as_chunks::<8>().0.iter().zip(outline.ys.as_chunks::<8>().0);
    for (xs, ys) in vectors.take(outline.len.div_ceil(8)) {
        for (axis, values) in [xs, ys].into_iter().enumerate() {
            let values = f32x8::load_array_ref(simd, values);
            least[axis] = values.simd_lt(least[axis]).select(values, least[axis]);
            most[axis] = values.simd_gt(most[axis]).select(values, most[axis]);
        }
    }
    let [x0, y0] = [least[0].reduce_min(), least[1].reduce_min()];
    let [x1, y1] = [most[0].reduce_max(), most[1].reduce_max()];
    Rect::new(x0.into(), y0.into(), x1.into(), y1.into())
}

impl Scratch {
    /// `None` if there is no memory for it.
    #[inline]
    fn get_or_make(slot: &mut Option<Self>) -> Option<&mut Self> {
        if slot.is_none() {
            *slot = Self::new().ok();
        }
        slot.as_mut()
    }

    #[cold]
    fn new() -> Fallible<Self> {
        Ok(Self {
            prover: Prover::new()?,
            walker: Walker::new()?,
            cells: Cells::default(),
            overlaps: Overlaps::default(),
            point_cells: PointCells::default(),
        })
    }

    fn signed_area(
        &mut self,
        level: Level,
        outline: Coordinates<'_>,
        job: &Job,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        let Self { walker, cells, .. } = self;
        cells.begin::<()>(window)?;
        walker.walk(level, outline, &Walk::new(job.transform, &window, false), &mut |points| {
            dispatch!(level, simd => cells.add(simd, points, &mut ()));
            Ok(())
        })?;
        dispatch!(level, simd => cells.sweep(simd, job.rule, tiles, &mut ()))
    }

    fn true_area(
        &mut self,
        level: Level,
        outline: Coordinates<'_>,
        job: &Job,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        let Self { walker, cells, overlaps, .. } = self;
        let walk = Walk::new(job.transform, &window, true);
        cells.begin::<Overlaps>(window)?;
        overlaps.begin(&window);
        walker.walk(level, outline, &walk, &mut |points| {
            overlaps.expect(points)?;
            dispatch!(level, simd => cells.add(simd, points, overlaps));
            Ok(())
        })?;
        dispatch!(level, simd => cells.sweep(simd, job.rule, tiles, overlaps))?;
        if !overlaps.any() {
            return Ok(());
        }

        overlaps.make_room(cells)?;
        if overlaps.has_all_pieces() {
            overlaps.distribute(level, cells);
        } else {
            walker.walk(level, outline, &walk, &mut |points| {
                overlaps.keep_only(level, points, &window)?;
                overlaps.distribute(level, cells);
                Ok(())
            })?;
        }
        overlaps.resolve(level, job.rule, cells, tiles);
        Ok(())
    }
}

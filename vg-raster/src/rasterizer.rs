use crate::cells::{Cells, windows};
use crate::{MAX_SIDE, Overlaps, Tiles, Untangler, centers::add_crossings, walk::Walker};
use alloc::vec::Vec;
use fearless_simd::{Level, dispatch};
use vg_geom::{Outline, PixelRect, Transform, kurbo::Affine, pixel_rect, pixels_touched};

/// Which points are inside an outline that overlaps itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Those that it winds round an odd number of times.
    EvenOdd,
    /// Those that it winds round at all.
    NonZero,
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
    /// The area of the pixel that is inside under the fill rule.
    TrueArea,
    /// What true area falls back on for an outline that is known to have too many crossings.
    #[doc(hidden)]
    Supersampled,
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
}

impl Job {
    /// A job for an outline that is in pixels already.
    #[inline]
    pub fn new(width: u32, height: u32, rule: FillRule, coverage: Coverage) -> Self {
        Self { width, height, rule, coverage, transform: Affine::IDENTITY }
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

/// Turns outlines into coverage. Keep one to reuse its memory.
#[derive(Clone, Debug)]
pub struct Rasterizer {
    level: Level,
    cells: Cells,
    walker: Walker,
    untangler: Untangler,
    untangled: Outline,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self::with_level(Level::try_detect().unwrap_or(Level::baseline()))
    }
}

impl Rasterizer {
    /// A rasterizer that uses the best vector instructions at hand.
    pub fn new() -> Self {
        Self::default()
    }

    #[doc(hidden)]
    pub fn with_level(level: Level) -> Self {
        let (cells, walker, untangler, untangled) = Default::default();
        Self { level, cells, walker, untangler, untangled }
    }

    /// Appends the coverage of `outline` to `tiles`. A transform that is not finite gives none.
    pub fn rasterize(&mut self, outline: &Outline, job: &Job, tiles: &mut Tiles) {
        let bounds = outline.bounds().map(|bounds| job.transform.transform_rect_bbox(bounds));
        let Some(area) = bounds.filter(|b| b.is_finite()).and_then(|b| pixels_touched(b, job.area())) else { return };
        match job.coverage {
            Coverage::PixelCenter => {
                for window in windows(area) {
                    self.cells.begin(window);
                    add_crossings(outline, job.transform, &mut self.cells);
                    dispatch!(self.level, simd => self.cells.sweep(simd, job.rule, tiles));
                }
            }
            Coverage::SignedArea => self.signed_area(outline, job.transform, job.rule, area, tiles),
            Coverage::Supersampled => self.supersample(outline, job, area, tiles),
            Coverage::TrueArea => {
                let mut untangled = core::mem::take(&mut self.untangled);
                match self.untangler.untangle(outline, job.rule, &mut untangled) {
                    Overlaps::None => self.signed_area(outline, job.transform, job.rule, area, tiles),
                    Overlaps::Removed => self.signed_area(&untangled, job.transform, job.rule, area, tiles),
                    Overlaps::TooMany => self.supersample(outline, job, area, tiles),
                }
                self.untangled = untangled;
            }
        }
    }

    fn signed_area(
        &mut self,
        outline: &Outline,
        transform: Affine,
        rule: FillRule,
        area: PixelRect,
        tiles: &mut Tiles,
    ) {
        for window in windows(area) {
            self.cells.begin(window);
            dispatch!(self.level, simd => self.walker.add(simd, outline, transform, &mut self.cells));
            dispatch!(self.level, simd => self.cells.sweep(simd, rule, tiles));
        }
    }

    /// Averages signed area on a finer grid, where few cells hold more than one step of winding.
    fn supersample(&mut self, outline: &Outline, job: &Job, area: PixelRect, tiles: &mut Tiles) {
        let crossed = |[a, b]: [vg_geom::Point; 2]| (job.transform * a - job.transform * b).hypot().min(32_768.0);
        let cost = outline.lines().map(crossed).sum::<f64>().max(f64::from(area.area()) / 2.0);
        // Blocks along a pixel's side: 16, 8 or 4 samples.
        let affordable = |&n: &i32| cost * f64::from(n * n) < 3e7 && area.width() * n <= MAX_SIDE as i32;
        let blocks = [4, 2].into_iter().find(affordable).unwrap_or(1);
        let (width, factor) = (area.width() as usize, blocks * 4);
        let (mut fine, mut sums, mut rows) = (Tiles::new(), Vec::new(), Vec::new());
        // Slabs of whole strips keep the memory small and the tiles in order.
        let slab_height = ((1 << 20) / (area.width() * blocks * blocks)).clamp(4, 4096) & !3;
        for bottom in (area.min.y & !3..area.max.y).step_by(slab_height as usize) {
            let slab = pixel_rect(area.min.x, bottom, area.width(), slab_height).intersection_unchecked(&area);
            let corner = Affine::translate((-f64::from(slab.min.x), -f64::from(slab.min.y)));
            let enlarged = pixel_rect(0, 0, slab.width() * factor, slab.height() * factor);
            fine.clear();
            self.signed_area(
                outline,
                Affine::scale(factor.into()) * corner * job.transform,
                job.rule,
                enlarged,
                &mut fine,
            );
            sums.clear();
            sums.resize(slab.area() as usize, 0u16);
            let total = |values: &[u8]| values.iter().map(|&v| u16::from(v)).sum::<u16>();
            for tile in fine.as_slice() {
                let (row, x) = (&mut sums[usize::from(tile.y) / blocks as usize * width..], usize::from(tile.x));
                row[x / blocks as usize] += total(&tile.alpha);
                (x + 1..=x + usize::from(tile.run)).for_each(|x| row[x / blocks as usize] += 4 * total(&tile.fill));
            }
            let samples = (factor * factor) as u16;
            rows.clear();
            rows.extend(sums.iter().map(|sum| ((sum + samples / 2) / samples) as u8));
            tiles.push_rows(slab, &rows, width as isize).expect("the rows are the slab's size");
        }
    }
}

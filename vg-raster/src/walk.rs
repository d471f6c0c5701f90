//! Walks lines through the cells, sixteen lines at a time.
//!
//! Each lane steps its line from one cell border to the next, and the lanes that are still going are packed into a
//! list that a plain loop adds to the cells. A lane that has finished is idle, so long lines are cut up first.
//! Here x is in pixels and y in whole units of a cover, both from the window's corner.

use crate::cells::{Cells, ONE};
use alloc::boxed::Box;
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use vg_geom::{Outline, Point, Rect, clip_line, kurbo::Affine};

const UNIT: f32 = ONE as f32;

/// The longest line that is walked whole, in pixels across plus pixels up.
const LONGEST: f32 = 10.0;

/// The length, measured the same way, of the parts into which a longer line is cut.
const PART: f32 = 8.0;

/// Room for the cells of one vector of lines.
const SLACK: usize = 16 * (LONGEST as usize + 6);
const LIST: usize = 512;
const QUEUE: usize = 256;

const LANES: [f32; 16] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// x0, y0, x1 and y1.
type Lines<S> = [f32x16<S>; 4];

#[derive(Clone, Debug)]
struct Buffers {
    /// A cell's row and column, the column in the low 18 bits.
    places: [i32; LIST + SLACK],
    /// Its cover and area, in the upper and lower half.
    amounts: [i32; LIST + SLACK],
    /// The parts of long lines.
    queue: [[f32; QUEUE + 32]; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct Walker {
    buffers: Box<Buffers>,
    listed: usize,
    queued: usize,
}

impl Default for Walker {
    fn default() -> Self {
        let buffers = Buffers { places: [0; _], amounts: [0; _], queue: [[0.0; _]; 4] };
        Self { buffers: Box::new(buffers), listed: 0, queued: 0 }
    }
}

impl Walker {
    /// Adds the part of `outline` that matters to the cells' window.
    #[inline(always)]
    pub(crate) fn add<S: Simd>(&mut self, simd: S, outline: &Outline, transform: Affine, cells: &mut Cells) {
        let [a, b, c, d, e, f] = transform.as_coeffs();
        let (corner, unit) = (cells.window.min.to_f64(), f64::from(ONE));
        let matrix = [a, b * unit, c, d * unit, e - corner.x, (f - corner.y) * unit].map(|v| v as f32);
        let [xs, ys] = outline.coordinates();
        let (mut done, lines) = (0, xs.len().saturating_sub(1));
        let mut open_line = outline.open_line();
        let mut padded = [[f32::NAN; 17]; 2];
        loop {
            let (xs, ys, skip) = if done < lines && lines >= 16 {
                // The last vector overlaps the one before it, and skips the lines that they share.
                let start = done.min(lines - 16);
                (&xs[start..start + 17], &ys[start..start + 17], done - start)
            } else if done < lines {
                padded[0][..=lines].copy_from_slice(xs);
                padded[1][..=lines].copy_from_slice(ys);
                (&padded[0][..], &padded[1][..], 0)
            } else if let Some([from, to]) = open_line.take() {
                padded = [[f32::NAN; 17]; 2];
                [padded[0][0], padded[1][0], padded[0][1], padded[1][1]] = [from[0], from[1], to[0], to[1]];
                (&padded[0][..], &padded[1][..], 0)
            } else {
                break;
            };
            done += 16;
            let [x0, y0] = place(simd, &matrix, &xs[..16], &ys[..16]);
            let [x1, y1] = place(simd, &matrix, &xs[1..], &ys[1..]);
            let live = f32x16::simd_from(simd, LANES).simd_ge(skip as f32) & !(y0 + y1).is_nan();
            self.sort_out(simd, [x0, y0, x1, y1], live, cells);
        }
        self.walk_queue(simd, cells);
        self.scatter(simd, cells);
    }

    /// Walks the lines that are short and need no cutting, and queues the parts of the others.
    #[inline(always)]
    fn sort_out<S: Simd>(&mut self, simd: S, lines: Lines<S>, live: mask32x16<S>, cells: &mut Cells) {
        let (width, height) = (cells.window.width() as f32, cells.window.height() as f32 * UNIT);
        let [x0, y0, x1, y1] = lines;
        let held = [x0.max(0.0).min(width), y0.max(0.0).min(height), x1.max(0.0).min(width), y1.max(0.0).min(height)];
        let live = live & held[1].simd_ne(held[3]);
        // A line wholly to the left or right counts as if it lay on that border.
        let beside = x0.max(x1).simd_le(0.0) | x0.min(x1).simd_ge(width);
        let uncut = beside | (held[0].simd_eq(x0) & held[1].simd_eq(y0) & held[2].simd_eq(x1) & held[3].simd_eq(y1));
        let length = (held[2] - held[0]).abs() + (held[3] - held[1]).abs() * (1.0 / UNIT);
        let easy = uncut & length.simd_le(LONGEST);
        if (live & easy).any_true() {
            self.walk(simd, held, live & easy, cells);
        }

        let (mut hard, uncut) = ((live & !easy).to_bitmask(), uncut.to_bitmask());
        if hard == 0 {
            return;
        }
        let held = [held[0].to_array(), held[1].to_array(), held[2].to_array(), held[3].to_array()];
        while hard != 0 {
            let lane = hard.trailing_zeros() as usize % 16;
            hard &= hard - 1;
            let mut points = [
                [held[0][lane], held[1][lane]],
                [held[2][lane], held[3][lane]],
                [0.0; 2],
                [0.0; 2],
                [0.0; 2],
                [0.0; 2],
            ];
            let mut count = 2;
            if uncut >> lane & 1 == 0 {
                count = cut([x0[lane], y0[lane], x1[lane], y1[lane]], width, height, &mut points);
            }
            for pair in points[..count].windows(2) {
                if pair[0][1] != pair[1][1] {
                    self.enqueue(simd, pair[0], pair[1], cells);
                }
            }
        }
    }

    #[inline(always)]
    fn enqueue<S: Simd>(&mut self, simd: S, [x0, y0]: [f32; 2], [x1, y1]: [f32; 2], cells: &mut Cells) {
        let (dx, dy) = (x1 - x0, y1 - y0);
        let parts = ((dx.abs() + dy.abs() * (1.0 / UNIT)) * (1.0 / PART)) as i32 + 1;
        let (step_x, step_y) = (dx / parts as f32, dy / parts as f32);
        let mut first = 0;
        while first < parts {
            if self.queued > QUEUE {
                self.walk_queue(simd, cells);
            }
            let mut index = f32x16::simd_from(simd, LANES) + first as f32;
            for [xs, ys] in self.buffers.queue.as_chunks_mut().0 {
                let inner = index.simd_lt(parts as f32);
                let (x, y) = (index.mul_add(step_x, x0), index.mul_add(step_y, y0).round_ties_even());
                inner.select(x, f32x16::splat(simd, x1)).store_slice(&mut xs[self.queued..][..16]);
                inner.select(y, f32x16::splat(simd, y1)).store_slice(&mut ys[self.queued..][..16]);
                index += 1.0;
            }
            self.queued += (parts - first).min(16) as usize;
            first += 16;
        }
    }

    #[inline(always)]
    fn walk_queue<S: Simd>(&mut self, simd: S, cells: &mut Cells) {
        simd.vectorize(
            #[inline(never)]
            || {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        for start in (0..self.queued).step_by(16) {
                            let mut lines = [f32x16::splat(simd, 0.0); 4];
                            for (vector, queue) in lines.iter_mut().zip(&self.buffers.queue) {
                                *vector = f32x16::from_slice(simd, &queue[start..][..16]);
                            }
                            let live = f32x16::simd_from(simd, LANES).simd_lt((self.queued - start) as f32);
                            self.walk(simd, lines, live & lines[1].simd_ne(lines[3]), cells);
                        }
                    },
                )
            },
        );
        self.queued = 0;
    }

    /// Lists the cells of short lines that lie inside the window and are not horizontal.
    #[inline(always)]
    fn walk<S: Simd>(&mut self, simd: S, [x0, y0, x1, y1]: Lines<S>, mut live: mask32x16<S>, cells: &mut Cells) {
        if self.listed > LIST {
            self.scatter(simd, cells);
        }
        let (one, zero) = (f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0));
        let up = y1.simd_gt(y0);
        let (x, bottom, top) = (up.select(x0, x1), y0.min(y1), y0.max(y1));
        let (dx, dy) = (up.select(x1, x0) - x, top - bottom);
        let (column, row) = (x.floor(), (bottom * (1.0 / UNIT)).floor());
        let rightward = dx.simd_ge(0.0);
        let (step, sign) = (rightward.select(one, -one), up.select(one, -one));
        let (x_per_y, y_per_x) = (dx / dy, dy / dx.abs().max(1e-20));

        // From here y counts from the first row's lower border, which keeps it precise.
        let (mut y, end) = (row.mul_add(-UNIT, bottom), row.mul_add(-UNIT, top));
        let mut inset = x - column;
        let mut next_column = rightward.select(one - inset, inset).mul_add(y_per_x, y);
        let mut next_row = f32x16::splat(simd, UNIT);
        let mut place = row.to_int::<i32x16<S>>() << 18 | column.to_int::<i32x16<S>>();
        let (sideways, upward) = (step.to_int::<i32x16<S>>(), i32x16::splat(simd, 1 << 18));
        let mut whole_y = y;
        // Areas are rounded up or down by turns, so that the errors of many tiny lines in one cell do not add up.
        // Each factor turns a step of about one unit along its axis into the golden ratio.
        let phase = inset.mul_add(0.618_034 * 2.0 * UNIT, y * 0.618_034);
        let dither = phase - phase.floor();
        let mut listed = self.listed;
        for _ in 0..SLACK / 16 - 1 {
            let limit = next_row.min(end);
            let crosses = next_column.simd_lt(limit);
            let next_y = next_column.min(limit);
            let next_inset = (next_y - y).mul_add(x_per_y, inset);
            let next_whole = next_y.round_ties_even();
            let rise = next_whole - whole_y;
            let (cover, area) = (rise * sign, (rise * 0.5).mul_add(inset + next_inset, dither) * sign);
            let amount = cover.to_int::<i32x16<S>>() << 16 | (area.to_int::<i32x16<S>>() & 0xffff);
            listed = pack(simd, &mut self.buffers, listed, place, amount, live);

            live &= next_whole.simd_lt(end);
            if !live.any_true() {
                break;
            }
            (y, whole_y) = (next_y, next_whole);
            inset = next_inset - crosses.select(step, zero);
            next_column = crosses.select(next_column + y_per_x, next_column);
            next_row = crosses.select(next_row, next_row + UNIT);
            place += crosses.select(sideways, upward);
        }
        self.listed = listed;
    }

    /// Adds the listed cells to the blocks.
    #[inline(always)]
    fn scatter<S: Simd>(&mut self, simd: S, cells: &mut Cells) {
        let Buffers { places, amounts, .. } = &mut *self.buffers;
        let stride = i32x16::splat(simd, cells.stride as i32 * 16);
        for places in places[..self.listed.next_multiple_of(16)].as_chunks_mut::<16>().0 {
            let place = i32x16::load_array_ref(simd, places);
            let index = (place >> 20) * stride + ((place & 0x3fffc) << 2) + ((place >> 16) & 12) + (place & 3);
            index.store_array(places);
        }
        let (blocks, touched) = (&mut cells.blocks[..cells.count], &mut cells.touched[..cells.count]);
        for (&index, &amount) in places[..self.listed].iter().zip(&amounts[..]) {
            let (at, lane) = (index as u32 as usize / 16, index as u32 as usize % 16);
            if let Some(block) = blocks.get_mut(at) {
                block.cover[lane] = block.cover[lane].wrapping_add(amount >> 16);
                block.area[lane] = block.area[lane].wrapping_add(i32::from(amount as i16));
                touched[at] = 1;
            }
        }
        self.listed = 0;
    }
}

/// Appends the live lanes to the list and returns its new length.
#[inline(always)]
fn pack<S: Simd>(_: S, to: &mut Buffers, at: usize, place: i32x16<S>, amount: i32x16<S>, live: mask32x16<S>) -> usize {
    place.compress(live).store_slice(&mut to.places[at..at + 16]);
    amount.compress(live).store_slice(&mut to.amounts[at..at + 16]);
    at + live.to_bitmask().count_ones() as usize
}

#[inline(always)]
fn place<S: Simd>(simd: S, [a, b, c, d, e, f]: &[f32; 6], xs: &[f32], ys: &[f32]) -> [f32x16<S>; 2] {
    let (x, y) = (f32x16::from_slice(simd, xs), f32x16::from_slice(simd, ys));
    [x.mul_add(*a, y.mul_add(*c, *e)), x.mul_add(*b, y.mul_add(*d, *f)).round_ties_even()]
}

/// Clips a line that crosses the window's border, and returns how many points it became.
#[inline(never)]
fn cut(line: [f32; 4], width: f32, height: f32, points: &mut [[f32; 2]; 6]) -> usize {
    let [x0, y0, x1, y1] = line.map(|v| f64::from(v.clamp(f32::MIN, f32::MAX)));
    let mut count = 0;
    clip_line(Point::new(x0, y0), Point::new(x1, y1), &Rect::new(0.0, 0.0, width.into(), height.into()), |p| {
        points[count] = [p.x as f32, (p.y + 0.5) as i32 as f32];
        count += 1;
    });
    count
}

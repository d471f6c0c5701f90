//! Area sampling under an upright map, where a pixel covers a *box* of the image. Each texel weighs the area that it
//! shares with the box, which is a length across times a length up. A side that is shorter than a texel counts as one
//! texel, and that is bilinear sampling.
//!
//! [`colors`] does this for any points. For whole blocks, [`pixels`] first sums the rows of texels under each of a
//! block's four rows, and then sums those sums across, for all four rows at once:
//!
//! ```text
//!    texels  ┌─┬─┬─┬─┬─┬─┐   up    ┌─┬─┬─┬─┬─┬─┐  across  ┌──┬──┬──┬──┐
//!            ├─┼─┼─┼─┼─┼─┤  ────►  └─┴─┴─┴─┴─┴─┘  ─────►  └──┴──┴──┴──┘  a row of pixels
//!            └─┴─┴─┴─┴─┴─┘
//! ```

use super::map::Map;
use super::reader::Reader;
use crate::{Mip, Pixels, Points, Site, Texture};
use fearless_simd::{f32x4, f32x16, i32x4, i32x16, prelude::*, u8x16, u16x32, u32x4, u32x16};
use std::ops::Range;
use vg_block::simd::Rgba;

/// The columns of texels whose sums are held at one time.
const HELD: usize = 32;

/// A box of more texels than this is taken for one texel. It is so only in the last mip, which has no more.
const MOST_TEXELS: f32 = 2048.0;

/// Boxes that lie further out than this, in texels, are taken to lie here.
const FARTHEST: f32 = 4_194_304.0;

/// The boxes of pixels in one mip.
#[derive(Clone, Copy)]
pub(super) struct Boxes {
    /// Takes a pixel's centre to the lower left corner of its box.
    corner: Map,
    sides: [f32; 2],
}

impl Boxes {
    #[inline]
    pub(super) fn new(map: &Map, texture: &Texture, mip: &Mip) -> Self {
        // A mip's sizes are rounded up, so these are not quite powers of two.
        let scales = [mip.width as f32 / texture.width() as f32, mip.height as f32 / texture.height() as f32];
        // The maximum turns NaN into 1.
        let sides = [0, 1].map(|axis| (map.box_sides()[axis] * scales[axis]).max(1.0));
        let sides = if sides[0] * sides[1] > MOST_TEXELS { [1.0; 2] } else { sides };
        let mut corner = *map;
        for ((row, side), scale) in corner.rows.iter_mut().zip(sides).zip(scales) {
            *row = [row[0] * scale, row[1] * scale, row[2] * scale - side / 2.0];
        }
        Self { corner, sides }
    }

    /// Along one `axis` of the image, the boxes of the four columns or rows of the block at `site`.
    #[inline(always)]
    fn extents<S: Simd>(&self, simd: S, axis: usize, site: Site) -> Extents {
        // One of the two factors is zero.
        let [a, b, c] = self.corner.rows[axis];
        let ahead = f32x4::simd_from(simd, [0.0, 1.0, 2.0, 3.0]);
        let start = (ahead + site.x) * a + (ahead + site.y) * b + c;
        // The maximum turns NaN into a number.
        let start = start.max_precise(-FARTHEST).min(FARTHEST);
        let first = start.floor();
        let inset = start - first;
        let length = inset + self.sides[axis];
        let whole = length.floor();
        Extents {
            first: first.to_int::<i32x4<S>>().to_array(),
            last: (first + whole).to_int::<i32x4<S>>().to_array(),
            first_weight: (-inset + 1.0).to_array(),
            last_weight: (length - whole).to_array(),
        }
    }
}

/// The texels that four sides of boxes touch, and how much of each side lies in its two outer ones. Those between
/// weigh 1. A side is at least a texel long, so its last texel comes after its first, but may weigh nothing.
struct Extents {
    first: [i32; 4],
    last: [i32; 4],
    first_weight: [f32; 4],
    last_weight: [f32; 4],
}

impl Extents {
    /// Each texel of one `side` that has any weight, with that.
    #[inline(always)]
    fn weighted(&self, side: usize) -> impl Iterator<Item = (i32, f32)> {
        let (first, last) = (self.first[side], self.last[side]);
        let end = last + i32::from(self.last_weight[side] > 0.0);
        (first..end).map(move |texel| match texel {
            _ if texel == first => (texel, self.first_weight[side]),
            _ if texel == last => (texel, self.last_weight[side]),
            _ => (texel, 1.0),
        })
    }
}

/// The mean colours under the pixels at `points`.
#[inline(always)]
pub(super) fn colors<S: Simd>(simd: S, boxes: &Boxes, reader: &Reader<'_>, points: &Points) -> Rgba<S> {
    let [left, bottom] = boxes.corner.locate(simd, points);
    let [columns, rows] = boxes.sides.map(|side| side.ceil() as u32 + 1);
    let mut sum = Rgba::splat(simd, [0.0; 4]);
    let mut total = f32x16::splat(simd, 0.0);
    for row in 0..rows {
        let (y, height) = shared_length(bottom, boxes.sides[1], row);
        for column in 0..columns {
            let (x, width) = shared_length(left, boxes.sides[0], column);
            let weight = width * height;
            for (sum, channel) in sum.0.iter_mut().zip(reader.color(reader.nearest(x, y)).0) {
                *sum += channel * weight;
            }
            total += weight;
        }
    }
    // Dividing by the weights' own sum keeps an opaque image exactly opaque.
    Rgba([sum.0[0] / total, sum.0[1] / total, sum.0[2] / total, sum.0[3] / total])
}

/// The texel that is `step` after the one in which a side starts, and the length that the two share.
#[inline(always)]
fn shared_length<S: Simd>(start: f32x16<S>, side: f32, step: u32) -> (f32x16<S>, f32x16<S>) {
    let first = start.floor();
    // Counted from that texel. The maximum turns NaN into 0.
    let start = (start - first).max_precise(0.0) - step as f32;
    (first + step as f32, ((start + side).min(1.0) - start.max(0.0)).max(0.0))
}

/// The mean pixels of the blocks at `sites`.
#[inline(always)]
pub(super) fn pixels<S: Simd>(simd: S, boxes: &Boxes, reader: &Reader<'_>, sites: &[Site], out: &mut [Pixels]) {
    let [across, up, _] = boxes.corner.rows[0];
    // Under a quarter turn u runs up the surface, so blocks side by side share no texels.
    let is_turned = across == 0.0;
    let is_mirrored = across + up < 0.0;
    let in_order = |index: usize, count: usize| if is_mirrored { count - 1 - index } else { index };
    let scale = 1.0 / (boxes.sides[0] * boxes.sides[1]);
    let mut sums = ColumnSums { sums: [[[0.0; 4]; HELD]; 4], held: 0..0 };

    let mut done = 0;
    let sites = &sites[..sites.len().min(out.len())];
    for run in sites.chunk_by(|a, b| !is_turned && (a.x + 4.0, a.y) == (b.x, b.y)) {
        let rows = boxes.extents(simd, 1, run[0]);
        let last = boxes.extents(simd, 0, run[in_order(run.len() - 1, run.len())]).last[in_order(3, 4)];
        let strip = Strip { reader, rows, end: last + 1 };
        sums.held = 0..0;
        // The pixels are taken in the order of their texels.
        for index in (0..run.len()).map(|index| in_order(index, run.len())) {
            let extents = boxes.extents(simd, 0, run[index]);
            let mut columns = [f32x16::splat(simd, 0.0); 4];
            for column in (0..4).map(|column| in_order(column, 4)) {
                let (first, last) = (extents.first[column], extents.last[column]);
                let mut sum = sums.at(simd, first, &strip) * extents.first_weight[column];
                for x in first + 1..last {
                    sum += sums.at(simd, x, &strip);
                }
                sum = sums.at(simd, last, &strip).mul_add(extents.last_weight[column], sum);
                columns[column] = sum.mul_add(scale, 0.5);
            }
            let words = to_words(columns);
            out[done + index].store(if is_turned { words } else { transposed(words) });
        }
        done += run.len();
    }
}

/// The texels under a run of blocks.
struct Strip<'a> {
    reader: &'a Reader<'a>,
    rows: Extents,
    /// The column after the last.
    end: i32,
}

/// For some columns of texels, the weighted sums under each of a block's rows. Channels are from 0 to 255.
#[repr(C, align(64))]
struct ColumnSums {
    sums: [[[f32; 4]; HELD]; 4],
    held: Range<i32>,
}

impl ColumnSums {
    /// The four sums of a column.
    #[inline(always)]
    fn at<S: Simd>(&mut self, simd: S, x: i32, strip: &Strip<'_>) -> f32x16<S> {
        if !self.held.contains(&x) {
            self.fill_from(simd, x, strip);
        }
        let index = (x - self.held.start) as usize % HELD;
        let lower = f32x4::load_array_ref(simd, &self.sums[0][index]).combine(self.sums[1][index]);
        let upper = f32x4::load_array_ref(simd, &self.sums[2][index]).combine(self.sums[3][index]);
        lower.combine(upper)
    }

    /// Sums as many columns from `x` on as can be held. Several loops call it, so it is kept out of line.
    #[inline(never)]
    fn fill_from<S: Simd>(&mut self, simd: S, x: i32, strip: &Strip<'_>) {
        // The next pixel may begin one texel back.
        let wanted = x - 1..strip.end.max(x + 1);
        let count = wanted.len().min(HELD).next_multiple_of(4);
        self.held = wanted.start..wanted.start + count as i32;
        simd.vectorize(
            #[inline(always)]
            || {
                for (row, sums) in self.sums.iter_mut().enumerate() {
                    sum_rows(simd, strip, row, wanted.start, &mut sums[..count]);
                }
            },
        );
    }
}

/// Sums the texels under one `row` of a block, for the columns from `x` on. Their number is a multiple of four.
#[inline(always)]
fn sum_rows<S: Simd>(simd: S, Strip { reader, rows, .. }: &Strip<'_>, row: usize, x: i32, sums: &mut [[f32; 4]]) {
    let mut scratch = [0; HELD];
    let scratch = &mut scratch[..sums.len()];
    let sums = sums.as_flattened_mut().as_chunks_mut::<16>().0;
    for (y, weight) in rows.weighted(row) {
        let is_first = y == rows.first[row];
        for (sums, texels) in sums.iter_mut().zip(reader.row(x, y, scratch).as_chunks().0) {
            let so_far = if is_first { f32x16::splat(simd, 0.0) } else { f32x16::load_array_ref(simd, sums) };
            to_channels(simd, texels, reader.is_straight()).mul_add(weight, so_far).store_array(sums);
        }
    }
}

/// Four texels, premultiplied, with their channels side by side.
#[inline(always)]
fn to_channels<S: Simd>(simd: S, texels: &[u32; 4], is_straight: bool) -> f32x16<S> {
    const ALPHAS: [u8; 16] = [3, 3, 3, 3, 7, 7, 7, 7, 11, 11, 11, 11, 15, 15, 15, 15];
    let words = u32x4::load_array_ref(simd, texels);
    if !is_straight {
        return widened(words.to_bytes());
    }
    let alphas = words.to_bytes().swizzle_dyn_within_blocks(u8x16::simd_from(simd, ALPHAS));
    widened((words | 0xff00_0000).to_bytes()) * widened(alphas) * (1.0 / 255.0)
}

#[inline(always)]
fn widened<S: Simd>(bytes: u8x16<S>) -> f32x16<S> {
    let (low, high) = bytes.widen();
    let (low, high) = low.combine(high).widen();
    low.combine(high).cast_signed().to_float()
}

/// Sixteen pixels, from channels side by side that are below 256.
#[inline(always)]
fn to_words<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> u32x16<S> {
    to_halves(a, b).relaxed_narrow(to_halves(c, d)).bitcast()
}

#[inline(always)]
fn to_halves<S: Simd>(low: f32x16<S>, high: f32x16<S>) -> u16x32<S> {
    low.to_int::<i32x16<S>>().cast_unsigned().relaxed_narrow(high.to_int::<i32x16<S>>().cast_unsigned())
}

/// A block's rows from its columns.
#[inline(always)]
fn transposed<S: Simd>(block: u32x16<S>) -> u32x16<S> {
    // Each interleaving of the halves rotates the four bits of a lane's number by one.
    let (low, high) = block.split();
    let (low, high) = low.interleave(high);
    let (low, high) = low.interleave(high);
    low.combine(high)
}

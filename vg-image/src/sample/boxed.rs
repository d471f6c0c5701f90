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
use fearless_simd::{f32x4, f32x16, i32x16, prelude::*, u8x16, u32x4};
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

    /// Along one `axis` of the image, the box of the pixel `ahead` of a block's first.
    #[inline(always)]
    fn extent(&self, axis: usize, site: Site, ahead: usize) -> Extent {
        // One of the two factors is zero.
        let [a, b, c] = self.corner.rows[axis];
        let start = a * (site.x + ahead as f32) + b * (site.y + ahead as f32) + c;
        let start = if start > -FARTHEST { start.min(FARTHEST) } else { -FARTHEST };
        let first = start.floor();
        let inset = start - first;
        let length = inset + self.sides[axis];
        Extent { first: first as i32, count: length.ceil() as i32, inset, length }
    }
}

/// The texels that one side of a box touches.
#[derive(Clone, Copy)]
struct Extent {
    first: i32,
    count: i32,
    /// From the start of the first texel to the two ends of the side.
    inset: f32,
    length: f32,
}

impl Extent {
    #[inline(always)]
    fn end(&self) -> i32 {
        self.first + self.count
    }

    /// How much of the side lies in the texel that is `step` from the first.
    #[inline(always)]
    fn weight(&self, step: i32) -> f32 {
        let rest = self.length - step as f32;
        (if rest < 1.0 { rest } else { 1.0 }) - if step == 0 { self.inset } else { 0.0 }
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
        let rows = [0, 1, 2, 3].map(|row| boxes.extent(1, run[0], row));
        let end = boxes.extent(0, run[in_order(run.len() - 1, run.len())], in_order(3, 4)).end();
        sums.held = 0..0;
        // The pixels are taken in the order of their texels.
        for index in (0..run.len()).map(|index| in_order(index, run.len())) {
            let mut columns = [[0; 4]; 4];
            for column in (0..4).map(|column| in_order(column, 4)) {
                let extent = boxes.extent(0, run[index], column);
                let mut sum = f32x16::splat(simd, 0.0);
                for step in 0..extent.count {
                    let x = extent.first + step;
                    if !sums.held.contains(&x) {
                        // The next pixel may begin one texel back.
                        sums.fill(simd, x - 1..end.max(x + 1), &rows, reader);
                    }
                    sum = sums.at(simd, x).mul_add(extent.weight(step), sum);
                }
                columns[column] = to_words(sum.mul_add(scale, 0.5));
            }
            let lane = |lane: usize| if is_turned { columns[lane / 4][lane % 4] } else { columns[lane % 4][lane / 4] };
            out[done + index] = Pixels(std::array::from_fn(lane));
        }
        done += run.len();
    }
}

/// For some columns of texels, the weighted sums under each of a block's rows. Channels are from 0 to 255.
struct ColumnSums {
    sums: [[[f32; 4]; HELD]; 4],
    held: Range<i32>,
}

impl ColumnSums {
    /// Sums as many of the `wanted` columns as can be held.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, wanted: Range<i32>, rows: &[Extent; 4], reader: &Reader<'_>) {
        let count = wanted.len().min(HELD).next_multiple_of(4);
        self.held = wanted.start..wanted.start + count as i32;
        let mut scratch = [0; HELD];
        for (sums, row) in self.sums.iter_mut().zip(rows) {
            let sums = sums[..count].as_flattened_mut().as_chunks_mut::<16>().0;
            sums.fill([0.0; 16]);
            for step in 0..row.count {
                let weight = row.weight(step);
                let texels = reader.row(wanted.start, row.first + step, &mut scratch[..count]);
                for (sums, texels) in sums.iter_mut().zip(texels.as_chunks().0) {
                    let channels = to_channels(simd, texels, reader.is_straight());
                    channels.mul_add(weight, f32x16::load_array_ref(simd, sums)).store_array(sums);
                }
            }
        }
    }

    /// The four sums of a column that is held.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, x: i32) -> f32x16<S> {
        let index = (x - self.held.start) as usize % HELD;
        let lower = f32x4::load_array_ref(simd, &self.sums[0][index]).combine(self.sums[1][index]);
        let upper = f32x4::load_array_ref(simd, &self.sums[2][index]).combine(self.sums[3][index]);
        lower.combine(upper)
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

/// Four pixels, from channels side by side that are below 256.
#[inline(always)]
fn to_words<S: Simd>(channels: f32x16<S>) -> [u32; 4] {
    let (low, high) = channels.to_int::<i32x16<S>>().cast_unsigned().split();
    let (low, high) = low.relaxed_narrow(high).split();
    bytemuck::cast(low.relaxed_narrow(high).to_array())
}

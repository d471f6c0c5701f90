//! Moves pixels between an image and blocks of 4×4, the form in which they are drawn.
//!
//! A block holds every format as 8-bit red, green, blue and alpha in the image's own encoding, which loses nothing.

use crate::{Color, Encoding, ImageMut, ImageRef, Layout, PixelFormat, Pixels, convert::depth_factor};
use fearless_simd::{dispatch, prelude::*, u8x64, u16x16, u32x16};
use vg_block::SimdLevel;
use vg_block::simd::bytes;

/// Turns words of one layout into words of another with the same encoding.
#[derive(Clone, Copy)]
struct Repacker<'a, S: Simd> {
    from: &'a Layout,
    to: &'a Layout,
    factors: [u32; 4],
    constant: u32,
    /// Between two 32-bit layouts, one shuffle of bytes does it.
    shuffle: Option<u8x64<S>>,
}

impl<'a, S: Simd> Repacker<'a, S> {
    #[inline(always)]
    fn new(simd: S, from: &'a Layout, to: &'a Layout) -> Self {
        let (mut factors, mut constant, mut order) = ([0; 4], to.padding(), 0);
        for (c, factor) in factors.iter_mut().enumerate() {
            *factor = depth_factor(from.max(c), to.max(c));
            constant |= if from.widths[c] == 0 { to.max(c) << to.shifts[c] } else { 0 };
            order |= (from.shifts[c] / 8) << to.shifts[c];
        }
        let shuffle = (bytes::own_bytes(simd) + order).to_bytes();
        Self { from, to, factors, constant, shuffle: (from.bits == 32 && to.bits == 32).then_some(shuffle) }
    }

    #[inline(always)]
    fn apply(&self, words: u32x16<S>) -> u32x16<S> {
        if let Some(shuffle) = self.shuffle {
            return words.swizzle_dyn_within_blocks(shuffle) | self.constant;
        }
        let mut out = u32x16::splat(words.token(), self.constant);
        for c in 0..4 {
            out |= (((words >> self.from.shifts[c]) & self.from.max(c)) * self.factors[c] + (1 << 15)) >> 16
                << self.to.shifts[c];
        }
        out
    }
}

const CANONICAL: &Layout = PixelFormat::Sabgr8888.layout();

impl PixelFormat {
    /// What a block holds for a pixel of this format that is set to `color`.
    #[doc(hidden)]
    pub fn block_word(self, color: Color) -> u32 {
        let layout = self.layout();
        let stored = layout.decode(layout.encode(color.encoded(Encoding::SRGB), Encoding::SRGB, 0.5));
        u32::from_le_bytes(stored.map(|v| (v * 255.0 + 0.5) as u8))
    }
}

impl ImageRef<'_> {
    /// Reads a row of blocks, starting at block (`x`, `y`). Pixels beyond the image come out opaque.
    #[doc(hidden)]
    pub fn load_blocks(self, level: SimdLevel, x: u32, y: u32, blocks: &mut [Pixels]) {
        let (layout, whole) = (self.format().layout(), self.whole_blocks(x, y, blocks.len()));
        let rows: [&[u8]; 4] = std::array::from_fn(|row| match whole {
            0 => &[],
            _ => &self.bytes[self.frame.locate(x * 4, y * 4 + row as u32, whole * 4).0],
        });
        for (block, x) in blocks.iter_mut().zip(x..).skip(whole) {
            *block = Pixels([u32::MAX; 16]);
            let width = self.width().saturating_sub(x * 4).min(4) as usize;
            for (row, y) in block.0.chunks_mut(4).zip(y * 4..self.height()) {
                self.read_words(x * 4, y, &mut row[..width]);
            }
        }
        dispatch!(level.level(), simd => load(simd, layout, rows, whole, blocks));
    }

    /// How many of `count` blocks lie wholly in the image and have a format with a quick way in and out.
    fn whole_blocks(self, x: u32, y: u32, count: usize) -> usize {
        let quick = self.format().bits_per_pixel() >= 16 && y * 4 + 4 <= self.height();
        if quick { count.min((self.width() / 4).saturating_sub(x) as usize) } else { 0 }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, layout: &Layout, rows: [&[u8]; 4], whole: usize, blocks: &mut [Pixels]) {
    let repacker = Repacker::new(simd, layout, CANONICAL);
    for (i, block) in blocks.iter_mut().enumerate() {
        let words = if i >= whole {
            block.load(simd)
        } else if layout.bits == 32 {
            let quarters: [[u8; 16]; 4] = [part(rows[0], i), part(rows[1], i), part(rows[2], i), part(rows[3], i)];
            u32x16::simd_from(simd, bytemuck::cast::<_, [u32; 16]>(quarters))
        } else {
            let quarters: [[u8; 8]; 4] = [part(rows[0], i), part(rows[1], i), part(rows[2], i), part(rows[3], i)];
            let (low, high) = u16x16::simd_from(simd, bytemuck::cast::<_, [u16; 16]>(quarters)).widen();
            low.combine(high)
        };
        let mut words = repacker.apply(words);
        if layout.encoding.premultiplied {
            words = words.to_bytes().min(bytes::broadcast_byte(words, 3).to_bytes()).bitcast();
        }
        block.store(words);
    }
}

#[inline(always)]
fn part<const N: usize>(row: &[u8], index: usize) -> [u8; N] {
    row.as_chunks().0[index]
}

impl ImageMut<'_> {
    /// Writes a row of blocks, starting at block (`x`, `y`).
    #[doc(hidden)]
    pub fn store_blocks(&mut self, level: SimdLevel, x: u32, y: u32, blocks: &[Pixels]) {
        let whole = self.view().whole_blocks(x, y, blocks.len());
        dispatch!(level.level(), simd => self.store(simd, x, y, whole, blocks));
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, simd: S, x: u32, y: u32, whole: usize, blocks: &[Pixels]) {
        let layout = self.format().layout();
        let repacker = Repacker::new(simd, CANONICAL, layout);
        if whole > 0 {
            let ranges = [0, 1, 2, 3].map(|row| self.frame.locate(x * 4, y * 4 + row, whole * 4).0);
            let mut rows = self.bytes.get_disjoint_mut(ranges).expect("rows do not overlap");
            if layout.bits == 32 {
                // Four blocks at a time, so that each row is written a whole cache line at once.
                let (fours, rest) = blocks[..whole].as_chunks::<4>();
                for (i, four) in fours.iter().enumerate() {
                    let mut quarters = [[[0u8; 16]; 4]; 4];
                    for (quarters, block) in quarters.iter_mut().zip(four) {
                        *quarters = bytemuck::cast(repacker.apply(block.load(simd)).to_array());
                    }
                    for (r, row) in rows.iter_mut().enumerate() {
                        row.as_chunks_mut::<64>().0[i] =
                            bytemuck::cast([quarters[0][r], quarters[1][r], quarters[2][r], quarters[3][r]]);
                    }
                }
                for (block, i) in rest.iter().zip(fours.len() * 4..) {
                    scatter::<16>(&mut rows, i, bytemuck::cast(repacker.apply(block.load(simd)).to_array()));
                }
            } else {
                for (i, block) in blocks[..whole].iter().enumerate() {
                    let (low, high) = repacker.apply(block.load(simd)).split();
                    scatter::<8>(&mut rows, i, bytemuck::cast(low.narrow(high).to_array()));
                }
            }
        }
        for (block, x) in blocks.iter().zip(x..).skip(whole) {
            let words = repacker.apply(block.load(simd)).to_array();
            let width = self.width().saturating_sub(x * 4).min(4) as usize;
            for (row, y) in words.chunks(4).zip(y * 4..self.height()) {
                self.write_words(x * 4, y, &row[..width]);
            }
        }
    }
}

#[inline(always)]
fn scatter<const N: usize>(rows: &mut [&mut [u8]; 4], index: usize, quarters: [[u8; N]; 4]) {
    for (row, quarter) in rows.iter_mut().zip(quarters) {
        row.as_chunks_mut().0[index] = quarter;
    }
}

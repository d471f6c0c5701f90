//! Moves pixels between an image and blocks of 4×4, the form in which they are drawn.
//!
//! A block holds every format as 8-bit red, green, blue and alpha in the image's own encoding, which loses nothing.
//! Each *quarter* of a block is four pixels of one of the image's rows:
//!
//! ```text
//!    row 3  │ d d d d │ h h h h │
//!    row 2  │ c c c c │ g g g g │     ⇄     │ aaaa bbbb cccc dddd │ eeee ffff gggg hhhh │
//!    row 1  │ b b b b │ f f f f │
//!    row 0  │ a a a a │ e e e e │
//! ```
//!
//! A block is *whole* if it lies within the image and its pixels have 16 or 32 bits. Then each quarter is one load or
//! store. The others, which come last in a row of blocks, go a pixel at a time.

use crate::repack::{CANONICAL, Repacker, clamp_to_alpha};
use crate::{Color, Encoding, ImageMut, ImageRef, LANES, Layout, MAX_SIDE, PixelFormat, Pixels};
use fearless_simd::{dispatch, prelude::*, u16x16, u32x16};
use vg_block::SimdLevel;

/// A column or row of blocks that is beyond every image, and in which positions are still far from overflowing.
const BEYOND: u32 = MAX_SIDE;

impl PixelFormat {
    /// What [`ImageRef::load_blocks`] gives for a pixel of this format that is set to `color`.
    pub fn block_word(self, color: Color) -> u32 {
        let layout = self.layout();
        let word = layout.encode(color.encoded(Encoding::SRGB), Encoding::SRGB, 0.5);
        u32::from_le_bytes(layout.decode(word).map(|v| (v * 255.0 + 0.5) as u8))
    }
}

impl ImageRef<'_> {
    /// Reads a row of blocks, starting with the one whose first pixel is (4·`x`, 4·`y`).
    ///
    /// Channels are widened to 8 bits and keep the format's [encoding](PixelFormat::encoding). One that the format
    /// lacks is 255, and premultiplied colour is clamped to alpha. Pixels beyond the image come out opaque white.
    ///
    /// ```
    /// use vg_image::{Color, Image, PixelFormat, Pixels, SimdLevel};
    ///
    /// let mut image = Image::new(8, 4, PixelFormat::Srgb565)?;
    /// let mut blocks = [Pixels::default(); 2];
    /// image.view().load_blocks(SimdLevel::best(), 0, 0, &mut blocks);
    /// blocks[1].0[6] |= 0xff;
    /// image.view_mut().store_blocks(SimdLevel::best(), 0, 0, &blocks);
    /// assert_eq!(image.view().color(6, 1), Some(Color::rgb8(255, 0, 0)));
    /// # Ok::<(), vg_image::ImageError>(())
    /// ```
    pub fn load_blocks(self, level: SimdLevel, x: u32, y: u32, blocks: &mut [Pixels]) {
        let x = x.min(BEYOND);
        let y = y.min(BEYOND);
        let whole = self.whole_blocks(x, y, blocks.len());
        let rows: [&[u8]; 4] = std::array::from_fn(|row| match whole {
            0 => &[],
            _ => &self.bytes[self.frame.locate(x * 4, y * 4 + row as u32, whole * 4).0],
        });
        for (block, x) in blocks.iter_mut().zip(x..).skip(whole) {
            self.read_block(x, y, block);
        }
        let layout = self.format().layout();
        dispatch!(level.level(), simd => load(simd, layout, rows, whole, blocks));
    }

    /// How many of `count` blocks from (`x`, `y`) on are whole.
    fn whole_blocks(self, x: u32, y: u32, count: usize) -> usize {
        let has_any = self.format().bits_per_pixel() >= 16 && y * 4 + 4 <= self.height();
        if has_any { count.min((self.width() / 4).saturating_sub(x) as usize) } else { 0 }
    }

    /// How many of the four columns of the blocks at `x` lie in the image.
    #[inline(always)]
    fn block_width(self, x: u32) -> usize {
        self.width().saturating_sub(x * 4).min(4) as usize
    }

    /// Reads the words of any block, still in the image's layout.
    #[inline(always)]
    fn read_block(self, x: u32, y: u32, block: &mut Pixels) {
        *block = Pixels([u32::MAX; LANES]);
        let width = self.block_width(x);
        if width > 0 {
            for (quarter, y) in block.0.chunks_mut(4).zip(y * 4..self.height()) {
                self.read_words(x * 4, y, &mut quarter[..width]);
            }
        }
    }
}

/// Takes the first `whole` blocks from `rows`. The others hold their words already, and are only repacked.
#[inline(always)]
fn load<S: Simd>(simd: S, layout: &Layout, rows: [&[u8]; 4], whole: usize, blocks: &mut [Pixels]) {
    debug_assert!(whole == 0 || matches!(layout.bits, 16 | 32));
    let repacker = Repacker::new(simd, layout, CANONICAL);
    for (i, block) in blocks.iter_mut().enumerate() {
        let words = if i >= whole {
            block.load(simd)
        } else if layout.bits == 32 {
            let words: [u32; LANES] = bytemuck::cast(gather::<16>(&rows, i));
            u32x16::simd_from(simd, words)
        } else {
            let words: [u16; LANES] = bytemuck::cast(gather::<8>(&rows, i));
            let (low, high) = u16x16::simd_from(simd, words).widen();
            low.combine(high)
        };
        let mut words = repacker.apply(words);
        if layout.encoding.premultiplied {
            words = clamp_to_alpha(words);
        }
        block.store(words);
    }
}

impl ImageMut<'_> {
    /// Undoes [`ImageRef::load_blocks`], rounding each channel to the format's depth. Pixels beyond the image are left
    /// out. Nothing is converted, so for a luminance format the blocks must be grey.
    pub fn store_blocks(&mut self, level: SimdLevel, x: u32, y: u32, blocks: &[Pixels]) {
        let x = x.min(BEYOND);
        let y = y.min(BEYOND);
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
                store_32(simd, &repacker, &blocks[..whole], &mut rows);
            } else {
                debug_assert_eq!(layout.bits, 16);
                store_16(simd, &repacker, &blocks[..whole], &mut rows);
            }
        }
        for (block, x) in blocks.iter().zip(x..).skip(whole) {
            self.write_block(x, y, &repacker.apply(block.load(simd)).to_array());
        }
    }

    /// Writes the words of any block, which are in the image's layout already.
    #[inline(always)]
    fn write_block(&mut self, x: u32, y: u32, words: &[u32; LANES]) {
        let width = self.view().block_width(x);
        if width > 0 {
            for (quarter, y) in words.chunks(4).zip(y * 4..self.height()) {
                self.write_words(x * 4, y, &quarter[..width]);
            }
        }
    }
}

/// Stores whole blocks as pixels of 32 bits: four at a time, so that each row is written a cache line at once.
#[inline(always)]
fn store_32<S: Simd>(simd: S, repacker: &Repacker<'_, S>, blocks: &[Pixels], rows: &mut [&mut [u8]; 4]) {
    let (fours, rest) = blocks.as_chunks::<4>();
    for (i, four) in fours.iter().enumerate() {
        let mut quarters = [[[0u8; 16]; 4]; 4];
        for (quarters, block) in quarters.iter_mut().zip(four) {
            *quarters = bytemuck::cast(repacker.apply(block.load(simd)).to_array());
        }
        for (r, row) in rows.iter_mut().enumerate() {
            let line = [quarters[0][r], quarters[1][r], quarters[2][r], quarters[3][r]];
            row.as_chunks_mut::<64>().0[i] = bytemuck::cast(line);
        }
    }
    for (block, i) in rest.iter().zip(fours.len() * 4..) {
        let words = repacker.apply(block.load(simd));
        scatter::<16>(rows, i, bytemuck::cast(words.to_array()));
    }
}

/// Stores whole blocks as pixels of 16 bits.
#[inline(always)]
fn store_16<S: Simd>(simd: S, repacker: &Repacker<'_, S>, blocks: &[Pixels], rows: &mut [&mut [u8]; 4]) {
    for (i, block) in blocks.iter().enumerate() {
        let (low, high) = repacker.apply(block.load(simd)).split();
        scatter::<8>(rows, i, bytemuck::cast(low.narrow(high).to_array()));
    }
}

/// The quarters, of `N` bytes each, of the block at `index`.
#[inline(always)]
fn gather<const N: usize>([a, b, c, d]: &[&[u8]; 4], index: usize) -> [[u8; N]; 4] {
    [a.as_chunks().0[index], b.as_chunks().0[index], c.as_chunks().0[index], d.as_chunks().0[index]]
}

/// Undoes [`gather`].
#[inline(always)]
fn scatter<const N: usize>(rows: &mut [&mut [u8]; 4], index: usize, quarters: [[u8; N]; 4]) {
    for (row, quarter) in rows.iter_mut().zip(quarters) {
        row.as_chunks_mut().0[index] = quarter;
    }
}

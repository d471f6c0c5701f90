//! Images: a buffer, and a frame that says where the pixels lie in it.
//!
//! Row y starts at byte `base + y · stride`. A buffer that holds its top row first has a negative stride, and a crop
//! is another frame on the same buffer, so neither moves a pixel:
//!
//! ```text
//!                  ├─ skip ─┼─ width ─┤
//! base + stride ──►│        │  row 1  │    │
//!          base ──►│        │  row 0  │    │
//! ```
//!
//! Whatever the format, the rest of the crate reads and writes runs of pixels as words of 32 bits.

use crate::format::{ALPHA, NEAREST};
use crate::repack::{FACTOR_BITS, HALF, depth_factor};
use crate::{Color, Encoding, ImageError, MAX_SIDE, PixelFormat, zeroed};
use std::ops::Range;
use vg_geom::{PixelRect, pixel_rect};

/// The bytes in a cache line.
const CACHE_LINE: usize = 64;

/// The pixels of a row that are handled at a time. They lie on the stack, since a whole row would need an allocation.
pub(crate) const STRETCH: usize = 256;

/// Where an image's pixels lie in a buffer. Every row is known to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) format: PixelFormat,
    /// The byte at which row 0 starts.
    base: usize,
    stride: isize,
    /// Pixels before the first in each row, which lets a crop start inside a byte.
    skip: u32,
}

impl Frame {
    fn new(length: usize, width: u32, height: u32, stride: isize, format: PixelFormat) -> Result<Self, ImageError> {
        check_sides(width, height)?;
        let row_bytes = format.row_bytes(width);
        let pitch = stride.unsigned_abs();
        let last_row_start = pitch.saturating_mul(height as usize - 1);
        if pitch < row_bytes || last_row_start.saturating_add(row_bytes) > length {
            return Err(ImageError::ShortBuffer);
        }
        let base = if stride < 0 { last_row_start } else { 0 };
        Ok(Self { width, height, format, base, stride, skip: 0 })
    }

    fn bounds(&self) -> PixelRect {
        pixel_rect(0, 0, self.width as i32, self.height as i32)
    }

    fn crop(self, area: PixelRect) -> Option<Self> {
        let area = area.intersection(&self.bounds())?;
        let base = self.row_start(area.min.y as u32);
        let skip = self.skip + area.min.x as u32;
        Some(Self { width: area.width() as u32, height: area.height() as u32, base, skip, ..self })
    }

    #[inline]
    fn row_start(&self, y: u32) -> usize {
        self.base.wrapping_add_signed(self.stride * y as isize)
    }

    /// The bytes that hold `count` pixels from (`x`, `y`), and the bit of the first byte at which they start.
    #[inline]
    pub(crate) fn locate(&self, x: u32, y: u32, count: usize) -> (Range<usize>, usize) {
        let bits = self.format.bits_per_pixel() as usize;
        let row = self.row_start(y);
        let first_bit = (self.skip + x) as usize * bits;
        let end_bit = first_bit + count * bits;
        (row + first_bit / 8..row + end_bit.div_ceil(8), first_bit % 8)
    }
}

fn check_sides(width: u32, height: u32) -> Result<(), ImageError> {
    [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)).then_some(()).ok_or(ImageError::Side)
}

/// Pixels that belong to someone else, for reading.
#[derive(Clone, Copy)]
pub struct ImageRef<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) frame: Frame,
}

/// Pixels that belong to someone else, for writing.
pub struct ImageMut<'a> {
    pub(crate) bytes: &'a mut [u8],
    pub(crate) frame: Frame,
}

/// Pixels in memory of their own.
#[derive(Clone)]
pub struct Image {
    bytes: Vec<u8>,
    frame: Frame,
}

macro_rules! describe {
    ($($image:ty),*) => {$(
        impl $image {
            /// Pixels across.
            pub fn width(&self) -> u32 {
                self.frame.width
            }

            /// Pixels up.
            pub fn height(&self) -> u32 {
                self.frame.height
            }

            /// All of the image's pixels.
            pub fn bounds(&self) -> PixelRect {
                self.frame.bounds()
            }

            /// How the pixels are stored.
            pub fn format(&self) -> PixelFormat {
                self.frame.format
            }
        }

        impl std::fmt::Debug for $image {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}×{} {:?}", self.width(), self.height(), self.format())
            }
        }
    )*};
}

describe!(Image, ImageRef<'_>, ImageMut<'_>);

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.bounds() == other.bounds() && self.format() == other.format() && self.bytes() == other.bytes()
    }
}

impl Eq for Image {}

impl Image {
    /// An image of zero bytes, in rows without padding that start with the lowest.
    pub fn new(width: u32, height: u32, format: PixelFormat) -> Result<Self, ImageError> {
        check_sides(width, height)?;
        let row = format.row_bytes(width);
        // Starting on a cache line keeps whole-line stores from straddling two.
        let bytes: Vec<u8> = zeroed(row * height as usize + (CACHE_LINE - 1))?;
        let base = bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        let frame = Frame::new(bytes.len(), width, height, row as isize, format)?;
        Ok(Self { bytes, frame: Frame { base, ..frame } })
    }

    /// An image in [`PixelFormat::RGBA`] from what a decoder gives: rows without padding, from row 0, with a byte for
    /// each of 1 to 4 `channels`. Those are grey, grey and alpha, RGB, or RGB and alpha, in sRGB with straight alpha.
    ///
    /// ```
    /// let image = vg_image::Image::from_interleaved(&[10, 20, 30, 40], 2, 1, 2)?;
    /// assert_eq!(image.bytes(), [10, 10, 10, 20, 30, 30, 30, 40]);
    /// # Ok::<(), vg_image::ImageError>(())
    /// ```
    pub fn from_interleaved(bytes: &[u8], width: u32, height: u32, channels: usize) -> Result<Self, ImageError> {
        check_sides(width, height)?;
        if !(1..=4).contains(&channels) {
            return Err(ImageError::Channels);
        }
        if bytes.len() / channels < width as usize * height as usize {
            return Err(ImageError::ShortBuffer);
        }
        let mut image = Self::new(width, height, PixelFormat::RGBA)?;
        let rows = image.frame.base..image.frame.row_start(height);
        for (out, pixel) in image.bytes[rows].as_chunks_mut().0.iter_mut().zip(bytes.chunks_exact(channels)) {
            *out = match *pixel {
                [grey] => [grey, grey, grey, 255],
                [grey, alpha] => [grey, grey, grey, alpha],
                [red, green, blue] => [red, green, blue, 255],
                _ => [pixel[0], pixel[1], pixel[2], pixel[3]],
            };
        }
        Ok(image)
    }

    /// The rows, from the lowest.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.frame.base..self.frame.row_start(self.height())]
    }

    /// Borrows the pixels for reading.
    pub fn view(&self) -> ImageRef<'_> {
        ImageRef { bytes: &self.bytes, frame: self.frame }
    }

    /// Borrows the pixels for writing.
    pub fn view_mut(&mut self) -> ImageMut<'_> {
        ImageMut { bytes: &mut self.bytes, frame: self.frame }
    }
}

impl<'a> ImageRef<'a> {
    /// An image whose rows start `stride` bytes apart. If the stride is negative, `bytes` starts with the top row.
    pub fn new(
        bytes: &'a [u8],
        width: u32,
        height: u32,
        stride: isize,
        format: PixelFormat,
    ) -> Result<Self, ImageError> {
        Ok(Self { frame: Frame::new(bytes.len(), width, height, stride, format)?, bytes })
    }

    /// The part inside `area`, if there is any.
    pub fn crop(self, area: PixelRect) -> Option<Self> {
        Some(Self { frame: self.frame.crop(area)?, ..self })
    }

    /// A copy in `format`.
    pub fn to_image(self, format: PixelFormat) -> Result<Image, ImageError> {
        let mut image = Image::new(self.width(), self.height(), format)?;
        image.view_mut().copy_from(self);
        Ok(image)
    }

    /// A pixel as it is stored, if it lies in the image.
    pub fn word(self, x: u32, y: u32) -> Option<u32> {
        if x >= self.width() || y >= self.height() {
            return None;
        }
        let mut word = [0];
        self.read_words(x, y, &mut word);
        Some(word[0])
    }

    /// A pixel's colour, if it lies in the image.
    pub fn color(self, x: u32, y: u32) -> Option<Color> {
        let word = self.word(x, y)?;
        Some(self.format().layout().decode_as(word, Encoding::SRGB).into())
    }

    /// Writes what each pixel means as a mask, as `vgMask` reads it: its alpha, or without one its red or grey.
    ///
    /// `out` gets a byte for each pixel, in rows without padding from the lowest, for as far as it reaches.
    pub fn read_coverage(self, out: &mut [u8]) {
        let layout = self.format().layout();
        let channel = if self.format().has_alpha() { ALPHA } else { 0 };
        let factor = depth_factor(layout.max(channel), 255);
        let mut words = [0; STRETCH];
        for (y, row) in (0..self.height()).zip(out.chunks_mut(self.width() as usize)) {
            for (x, out) in (0..).step_by(STRETCH).zip(row.chunks_mut(STRETCH)) {
                self.read_words(x, y, &mut words[..out.len()]);
                for (out, &word) in out.iter_mut().zip(&words) {
                    *out = ((layout.channel(word, channel) * factor + HALF) >> FACTOR_BITS) as u8;
                }
            }
        }
    }

    /// Reads the pixels from (`x`, `y`) rightwards, each into the low bits of a word.
    #[inline]
    pub(crate) fn read_words(self, x: u32, y: u32, words: &mut [u32]) {
        let (range, first_bit) = self.frame.locate(x, y, words.len());
        let bytes = &self.bytes[range];
        let words = words.iter_mut();
        match self.format().bits_per_pixel() as usize {
            32 => words.zip(bytes.as_chunks().0).for_each(|(word, &b)| *word = u32::from_ne_bytes(b)),
            16 => words.zip(bytes.as_chunks().0).for_each(|(word, &b)| *word = u16::from_ne_bytes(b).into()),
            8 => words.zip(bytes).for_each(|(word, &b)| *word = b.into()),
            bits => words
                .zip((first_bit..).step_by(bits))
                .for_each(|(word, bit)| *word = u32::from(bytes[bit / 8] >> (bit % 8)) & ((1 << bits) - 1)),
        }
    }
}

impl<'a> ImageMut<'a> {
    /// An image whose rows start `stride` bytes apart. If the stride is negative, `bytes` starts with the top row.
    pub fn new(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: isize,
        format: PixelFormat,
    ) -> Result<Self, ImageError> {
        Ok(Self { frame: Frame::new(bytes.len(), width, height, stride, format)?, bytes })
    }

    /// Borrows the pixels for reading.
    pub fn view(&self) -> ImageRef<'_> {
        ImageRef { bytes: self.bytes, frame: self.frame }
    }

    /// Borrows the pixels again, for a shorter time.
    pub fn view_mut(&mut self) -> ImageMut<'_> {
        ImageMut { bytes: self.bytes, frame: self.frame }
    }

    /// The part inside `area`, if there is any.
    pub fn crop(self, area: PixelRect) -> Option<Self> {
        Some(Self { frame: self.frame.crop(area)?, ..self })
    }

    /// Cuts the image across into parts of `rows` rows, from the lowest, that can go to different threads.
    /// The last may have fewer.
    ///
    /// # Panics
    ///
    /// If `rows` is zero.
    pub fn bands(self, rows: u32) -> impl Iterator<Item = ImageMut<'a>> {
        assert!(rows > 0, "a band has at least one row");
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let image = rest.take()?;
            if image.height() <= rows {
                return Some(image);
            }
            let (band, above) = image.split_at_row(rows);
            rest = Some(above);
            Some(band)
        })
    }

    /// The rows below `y`, and the rest.
    fn split_at_row(self, y: u32) -> (Self, Self) {
        let Self { bytes, frame } = self;
        debug_assert!(0 < y && y < frame.height);
        let mut lower = Frame { height: y, ..frame };
        let mut upper = Frame { height: frame.height - y, base: frame.row_start(y), ..frame };
        // The buffer is cut where the part that comes second in memory starts. That part's base counts from the cut.
        if frame.stride > 0 {
            let (first, second) = bytes.split_at_mut(upper.base);
            upper.base = 0;
            (Self { bytes: first, frame: lower }, Self { bytes: second, frame: upper })
        } else {
            let cut = frame.row_start(y - 1);
            let (first, second) = bytes.split_at_mut(cut);
            lower.base -= cut;
            (Self { bytes: second, frame: lower }, Self { bytes: first, frame: upper })
        }
    }

    /// Sets every pixel to `color`.
    pub fn fill(&mut self, color: Color) {
        let word = self.format().layout().encode(color.encoded(Encoding::SRGB), Encoding::SRGB, NEAREST);
        let words = [word; STRETCH];
        let width = self.width();
        for y in 0..self.height() {
            for x in (0..width).step_by(STRETCH) {
                self.write_words(x, y, &words[..STRETCH.min((width - x) as usize)]);
            }
        }
    }

    /// Writes the pixels from (`x`, `y`) rightwards. Other pixels that share their bytes are kept.
    #[inline]
    pub(crate) fn write_words(&mut self, x: u32, y: u32, words: &[u32]) {
        let (range, first_bit) = self.frame.locate(x, y, words.len());
        let bytes = &mut self.bytes[range];
        let words = words.iter();
        match self.frame.format.bits_per_pixel() as usize {
            32 => words.zip(bytes.as_chunks_mut().0).for_each(|(word, b)| *b = word.to_ne_bytes()),
            16 => words.zip(bytes.as_chunks_mut().0).for_each(|(&word, b)| *b = (word as u16).to_ne_bytes()),
            8 => words.zip(bytes).for_each(|(&word, b)| *b = word as u8),
            bits => words.zip((first_bit..).step_by(bits)).for_each(|(&word, bit)| {
                let mask = ((1 << bits) - 1) << (bit % 8);
                let pixel = (word as u8) << (bit % 8);
                bytes[bit / 8] = (bytes[bit / 8] & !mask) | (pixel & mask);
            }),
        }
    }
}

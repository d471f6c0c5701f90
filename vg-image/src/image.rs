use crate::{Color, Encoding, ImageError, MAX_SIDE, PixelFormat, zeroed};
use std::ops::Range;
use vg_geom::{PixelRect, pixel_rect};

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
        let (row, pitch) = (format.row_bytes(width), stride.unsigned_abs());
        let last = pitch.saturating_mul(height as usize - 1);
        if pitch < row || last.saturating_add(row) > length {
            return Err(ImageError::ShortBuffer);
        }
        Ok(Self { width, height, format, base: if stride < 0 { last } else { 0 }, stride, skip: 0 })
    }

    fn bounds(&self) -> PixelRect {
        pixel_rect(0, 0, self.width as i32, self.height as i32)
    }

    fn crop(self, area: PixelRect) -> Option<Self> {
        let area = area.intersection(&self.bounds())?;
        let (base, skip) = (self.row_start(area.min.y as u32), self.skip + area.min.x as u32);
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
        let (start, first) = (self.row_start(y), (self.skip + x) as usize * bits);
        (start + first / 8..start + (first + count * bits).div_ceil(8), first % 8)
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
        (self.bounds(), self.format(), self.bytes()) == (other.bounds(), other.format(), other.bytes())
    }
}

impl Eq for Image {}

impl Image {
    /// An image of zero bytes, in rows without padding that start with the lowest.
    pub fn new(width: u32, height: u32, format: PixelFormat) -> Result<Self, ImageError> {
        check_sides(width, height)?;
        let row = format.row_bytes(width);
        // Starting on a cache line keeps whole-line stores from straddling two.
        let bytes: Vec<u8> = zeroed(row * height as usize + 63)?;
        let base = bytes.as_ptr().addr().wrapping_neg() % 64;
        Ok(Self { frame: Frame { base, ..Frame::new(bytes.len(), width, height, row as isize, format)? }, bytes })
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
        let mut word = [0];
        (x < self.width() && y < self.height()).then(|| self.read_words(x, y, &mut word))?;
        Some(word[0])
    }

    /// A pixel's colour, if it lies in the image.
    pub fn color(self, x: u32, y: u32) -> Option<Color> {
        let layout = self.format().layout();
        Some(layout.encoding.convert(layout.decode(self.word(x, y)?), Encoding::SRGB).into())
    }

    /// Writes what each pixel means as a mask into rows without padding: its alpha, or without one its red or grey.
    #[doc(hidden)]
    pub fn read_coverage(self, out: &mut [u8]) {
        let (layout, channel) = (self.format().layout(), if self.format().has_alpha() { 3 } else { 0 });
        let mut words = vec![0; self.width() as usize];
        for (y, row) in (0..self.height()).zip(out.chunks_mut(words.len())) {
            self.read_words(0, y, &mut words);
            let (shift, max) = (layout.shifts[channel], layout.max(channel));
            row.iter_mut()
                .zip(&words)
                .for_each(|(out, word)| *out = (((word >> shift & max) * 255 + max / 2) / max) as u8);
        }
    }

    #[inline]
    pub(crate) fn read_words(self, x: u32, y: u32, words: &mut [u32]) {
        let (range, first_bit) = self.frame.locate(x, y, words.len());
        let (bytes, words) = (&self.bytes[range], words.iter_mut());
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
    #[doc(hidden)]
    pub fn bands(self, rows: u32) -> impl Iterator<Item = ImageMut<'a>> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let Self { bytes, frame } = rest.take()?;
            if frame.height <= rows {
                return Some(Self { bytes, frame });
            }
            let mut lower = Frame { height: rows, ..frame };
            let mut upper = Frame { height: frame.height - rows, base: frame.row_start(rows), ..frame };
            let cut = frame.row_start(if frame.stride > 0 { rows } else { rows - 1 });
            let (mut low, mut high) = bytes.split_at_mut(cut);
            if frame.stride > 0 {
                upper.base -= cut;
            } else {
                lower.base -= cut;
                (low, high) = (high, low);
            }
            rest = Some(Self { bytes: high, frame: upper });
            Some(Self { bytes: low, frame: lower })
        })
    }

    /// Sets every pixel to `color`.
    pub fn fill(&mut self, color: Color) {
        let word = self.format().layout().encode(color.encoded(Encoding::SRGB), Encoding::SRGB, 0.5);
        let row = vec![word; self.width() as usize];
        (0..self.height()).for_each(|y| self.write_words(0, y, &row));
    }

    #[inline]
    pub(crate) fn write_words(&mut self, x: u32, y: u32, words: &[u32]) {
        let (range, first_bit) = self.frame.locate(x, y, words.len());
        let (bytes, words) = (&mut self.bytes[range], words.iter());
        match self.frame.format.bits_per_pixel() as usize {
            32 => words.zip(bytes.as_chunks_mut().0).for_each(|(word, b)| *b = word.to_ne_bytes()),
            16 => words.zip(bytes.as_chunks_mut().0).for_each(|(&word, b)| *b = (word as u16).to_ne_bytes()),
            8 => words.zip(bytes).for_each(|(&word, b)| *b = word as u8),
            bits => words.zip((first_bit..).step_by(bits)).for_each(|(&word, bit)| {
                let mask = ((1 << bits) - 1) << (bit % 8);
                bytes[bit / 8] = bytes[bit / 8] & !mask | (word as u8) << (bit % 8) & mask;
            }),
        }
    }
}

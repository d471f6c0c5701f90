use crate::pixel::Packing;

/// How a [`Bitmap`](crate::Bitmap) stores a pixel. Words are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitmapFormat {
    /// A word of 16 bits, with red highest.
    Rgb565,
    /// A word of 16 bits, with red highest and alpha lowest.
    Rgba4444,
    /// Bytes of red, green and blue.
    Rgb,
    /// Bytes of blue, green and red.
    Bgr,
    /// Bytes of red, green, blue and alpha.
    Rgba,
    /// Bytes of red, green and blue, and one that is unused.
    Rgbx,
    /// Bytes of blue, green, red and alpha.
    Bgra,
    /// Bytes of blue, green and red, and one that is unused.
    Bgrx,
    /// A byte that names a colour of the palette.
    Indexed8,
    /// Four bits that name a colour of the palette. The high ones of a byte come first.
    Indexed4,
}

const NONE: (u32, u32) = (0, 0);

impl BitmapFormat {
    /// The bytes that `width` pixels take.
    pub const fn row_bytes(self, width: u32) -> usize {
        match (self.packing(), self) {
            (Some(packing), _) => packing.bytes * width as usize,
            (None, Self::Indexed4) => width.div_ceil(2) as usize,
            (None, _) => width as usize,
        }
    }

    /// `None` for indices.
    #[inline(always)]
    pub(super) const fn packing(self) -> Option<Packing> {
        Some(match self {
            Self::Rgb565 => Packing::new(2, [(11, 5), (5, 6), (0, 5), NONE]),
            Self::Rgba4444 => Packing::new(2, [(12, 4), (8, 4), (4, 4), (0, 4)]),
            Self::Rgb => Packing::new(3, [(0, 8), (8, 8), (16, 8), NONE]),
            Self::Bgr => Packing::new(3, [(16, 8), (8, 8), (0, 8), NONE]),
            Self::Rgba => Packing::new(4, [(0, 8), (8, 8), (16, 8), (24, 8)]),
            Self::Rgbx => Packing::new(4, [(0, 8), (8, 8), (16, 8), NONE]),
            Self::Bgra => Packing::new(4, [(16, 8), (8, 8), (0, 8), (24, 8)]),
            Self::Bgrx => Packing::new(4, [(16, 8), (8, 8), (0, 8), NONE]),
            Self::Indexed8 | Self::Indexed4 => return None,
        })
    }

    /// Reads a row as words of `0xAARRGGBB`.
    pub(super) fn decode(self, row: &[u8], palette: &[u32; 256], words: &mut [u32]) {
        // An arm for each format makes its packing a constant, and its divisions multiplications.
        macro_rules! arms {
            ($($format:ident)*) => {
                match self {
                    $(Self::$format => const { Self::$format.packing().unwrap() }.unpack(row, words),)*
                    Self::Indexed8 => look_up(row.iter().copied(), palette, words),
                    Self::Indexed4 => look_up(row.iter().flat_map(|pair| [pair >> 4, pair & 15]), palette, words),
                }
            };
        }
        arms!(Rgb565 Rgba4444 Rgb Bgr Rgba Rgbx Bgra Bgrx)
    }
}

fn look_up(indices: impl Iterator<Item = u8>, palette: &[u32; 256], words: &mut [u32]) {
    words.iter_mut().zip(indices).for_each(|(word, index)| *word = palette[usize::from(index)]);
}

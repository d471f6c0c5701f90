//! Pixel formats, and where each keeps its channels.
//!
//! A format's code is its `VGImageFormat` value, whose bits spell its [`Layout`]. The formats that only surfaces have
//! use two more bits:
//!
//! ```text
//!         9             8            7            6          5 … 0
//! ┌───────────────┬─────────────┬────────────┬─────────────┬─────────────┐
//! │ premultiplied │ other space │ blue first │ alpha first │ base format │
//! └───────────────┴─────────────┴────────────┴─────────────┴─────────────┘
//! ```
//!
//! The base format, one of the specification's first fifteen, gives the channels' widths and their encoding.

use crate::Encoding;
use crate::color::{LUMINANCE, TO_SRGB};

// The fields of a format's code.
const BASE_FORMAT: u32 = 0x3f;
const ALPHA_FIRST: u32 = 1 << 6;
const BLUE_FIRST: u32 = 1 << 7;
const OTHER_SPACE: u32 = 1 << 8;
const PREMULTIPLIED: u32 = 1 << 9;

/// `VG_lRGBX_8888`. The base formats before it are sRGB, and the rest are linear.
const FIRST_LINEAR: u32 = 7;

/// The index of alpha among a pixel's channels.
pub(crate) const ALPHA: usize = 3;

/// The bias with which [`Layout::encode`] rounds to nearest.
pub(crate) const NEAREST: f32 = 0.5;

macro_rules! formats {
    ($($name:ident = $code:literal,)* ; $($extra:ident = $extra_code:literal,)*) => {
        /// How a pixel is stored (section 10.2 of the specification).
        ///
        /// The first letter gives the colour space: `S` for sRGB, `L` for linear. Channels are named from the most
        /// significant bit of a native-endian word down, and `Pre` means premultiplied. Pixels narrower than a byte
        /// fill it from the least significant bit. For orders of bytes in memory see [`Self::RGBA`] and the like.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum PixelFormat {
            $($name = $code,)*
            $(#[doc(hidden)] $extra = $extra_code,)*
        }

        impl PixelFormat {
            /// OpenVG's forty formats.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The format with this `VGImageFormat` value.
            pub const fn from_code(code: u32) -> Option<Self> {
                match code {
                    $($code => Some(Self::$name),)*
                    _ => None,
                }
            }

            /// Where the channels lie in a pixel's word.
            #[inline]
            pub const fn layout(self) -> &'static Layout {
                match self {
                    $(Self::$name => &const { Layout::new($code) },)*
                    $(Self::$extra => &const { Layout::new($extra_code) },)*
                }
            }
        }
    };
}

formats! {
    Srgbx8888 = 0, Srgba8888 = 1, Srgba8888Pre = 2, Srgb565 = 3, Srgba5551 = 4,
    Srgba4444 = 5, Sl8 = 6, Lrgbx8888 = 7, Lrgba8888 = 8, Lrgba8888Pre = 9,
    Ll8 = 10, A8 = 11, Bw1 = 12, A1 = 13, A4 = 14,
    Sxrgb8888 = 64, Sargb8888 = 65, Sargb8888Pre = 66, Sargb1555 = 68, Sargb4444 = 69,
    Lxrgb8888 = 71, Largb8888 = 72, Largb8888Pre = 73, Sbgrx8888 = 128, Sbgra8888 = 129,
    Sbgra8888Pre = 130, Sbgr565 = 131, Sbgra5551 = 132, Sbgra4444 = 133, Lbgrx8888 = 135,
    Lbgra8888 = 136, Lbgra8888Pre = 137, Sxbgr8888 = 192, Sabgr8888 = 193, Sabgr8888Pre = 194,
    Sabgr1555 = 196, Sabgr4444 = 197, Lxbgr8888 = 199, Labgr8888 = 200, Labgr8888Pre = 201,
    ;
    // EGL has these for surfaces, though OpenVG has no such images.
    Lrgb565 = 0x103, Lrgba5551 = 0x104, Lrgba4444 = 0x105, Sbw1 = 0x10c,
    Srgba5551Pre = 0x204, Srgba4444Pre = 0x205, Lrgba5551Pre = 0x304, Lrgba4444Pre = 0x305,
    // Premultiplied with no alpha: a translucent result is stored as if over black.
    Sxbgr8888Pre = 0x2c0, Lxbgr8888Pre = 0x2c7, Srgb565Pre = 0x203, Lrgb565Pre = 0x303,
    Sl8Pre = 0x206, Ll8Pre = 0x20a, Sbw1Pre = 0x30c, Bw1Pre = 0x20c,
}

const fn by_endian(little: PixelFormat, big: PixelFormat) -> PixelFormat {
    if cfg!(target_endian = "little") { little } else { big }
}

impl PixelFormat {
    /// sRGB bytes in the order red, green, blue, alpha, as in a PNG file.
    pub const RGBA: Self = by_endian(Self::Sabgr8888, Self::Srgba8888);
    /// [`Self::RGBA`], premultiplied. It is the quickest format to draw into.
    pub const RGBA_PRE: Self = by_endian(Self::Sabgr8888Pre, Self::Srgba8888Pre);
    /// sRGB bytes in the order blue, green, red, alpha.
    pub const BGRA: Self = by_endian(Self::Sargb8888, Self::Sbgra8888);
    /// [`Self::BGRA`], premultiplied.
    pub const BGRA_PRE: Self = by_endian(Self::Sargb8888Pre, Self::Sbgra8888Pre);

    /// The format's `VGImageFormat` value.
    pub const fn code(self) -> u32 {
        self as u32
    }

    /// The size of a pixel.
    pub const fn bits_per_pixel(self) -> u32 {
        self.layout().bits
    }

    /// The bytes that `width` pixels take.
    pub const fn row_bytes(self, width: u32) -> usize {
        (width as u64 * self.bits_per_pixel() as u64).div_ceil(8) as usize
    }

    /// What the stored numbers mean. Formats with only alpha count as linear white.
    pub const fn encoding(self) -> Encoding {
        self.layout().encoding
    }

    /// Whether alpha is stored.
    pub const fn has_alpha(self) -> bool {
        self.layout().widths[ALPHA] > 0
    }

    /// The format whose words have red in the lowest byte and alpha in the highest.
    pub const fn canonical(encoding: Encoding) -> Self {
        match (encoding.linear, encoding.premultiplied) {
            (false, false) => Self::Sabgr8888,
            (false, true) => Self::Sabgr8888Pre,
            (true, false) => Self::Labgr8888,
            (true, true) => Self::Labgr8888Pre,
        }
    }
}

/// Which channels a format has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// Red, green, blue and perhaps alpha.
    Color,
    /// One grey level, which stands for all three colours.
    Luminance,
    /// Alpha of white.
    Alpha,
}

/// Where a format keeps red, green, blue and alpha in a pixel's word, which [`ImageRef::word`](crate::ImageRef::word)
/// reads. The arrays are in that order.
///
/// ```
/// let layout = vg_image::PixelFormat::Srgb565.layout();
/// let green = 0x07e0 >> layout.shifts[1] & layout.max(1);
/// assert_eq!((layout.widths, green), ([5, 6, 5, 0], 63));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The size of a pixel.
    pub bits: u32,
    /// The lowest bit of each channel. Red, green and blue are all the same bits of a grey pixel.
    pub shifts: [u32; 4],
    /// The number of bits in each channel. A channel of no width reads as 1.
    pub widths: [u32; 4],
    /// Which channels there are.
    pub model: Model,
    /// What their numbers mean.
    pub encoding: Encoding,
}

impl Layout {
    const fn new(code: u32) -> Self {
        let base = code & BASE_FORMAT;
        let (bits, widths, model) = match base {
            0 | 7 => (32, [8, 8, 8, 0], Model::Color),
            1 | 2 | 8 | 9 => (32, [8; 4], Model::Color),
            3 => (16, [5, 6, 5, 0], Model::Color),
            4 => (16, [5, 5, 5, 1], Model::Color),
            5 => (16, [4; 4], Model::Color),
            6 | 10 => (8, [8, 8, 8, 0], Model::Luminance),
            12 => (1, [1, 1, 1, 0], Model::Luminance),
            11 => (8, [0, 0, 0, 8], Model::Alpha),
            13 => (1, [0, 0, 0, 1], Model::Alpha),
            14 => (4, [0, 0, 0, 4], Model::Alpha),
            _ => panic!("the base format has no layout"),
        };
        let shifts = match model {
            Model::Color => Self::color_shifts(code, bits, widths),
            Model::Luminance | Model::Alpha => [0; 4],
        };
        let linear = (base >= FIRST_LINEAR) != (code & OTHER_SPACE != 0);
        let base_is_premultiplied =
            base == PixelFormat::Srgba8888Pre.code() || base == PixelFormat::Lrgba8888Pre.code();
        let premultiplied = base_is_premultiplied || code & PREMULTIPLIED != 0;
        Self { bits, shifts, widths, model, encoding: Encoding { linear, premultiplied } }
    }

    /// The three colours lie side by side, with alpha or padding above or below them.
    const fn color_shifts(code: u32, bits: u32, [red, green, blue, _]: [u32; 4]) -> [u32; 4] {
        debug_assert!(red == blue, "red and blue change places without moving green");
        let color_bits = red + green + blue;
        let alpha_first = code & ALPHA_FIRST != 0;
        let alpha = if alpha_first { color_bits } else { 0 };
        let low = if alpha_first { 0 } else { bits - color_bits };
        let middle = low + red;
        let high = middle + green;
        if code & BLUE_FIRST != 0 { [low, middle, high, alpha] } else { [high, middle, low, alpha] }
    }

    /// The largest value of a channel, which is numbered from 0 for red to 3 for alpha.
    #[inline]
    pub const fn max(&self, channel: usize) -> u32 {
        (1 << self.widths[channel]) - 1
    }

    /// The bits that hold nothing. They are written as ones.
    #[inline]
    pub(crate) fn padding(&self) -> u32 {
        if self.bits == 32 && self.widths[ALPHA] == 0 { 255 << self.shifts[ALPHA] } else { 0 }
    }

    /// One channel of a stored word, from 0 to [`Self::max`].
    #[inline]
    pub(crate) fn channel(&self, word: u32, channel: usize) -> u32 {
        word >> self.shifts[channel] & self.max(channel)
    }

    /// A stored word's channels, from 0 to 1.
    #[inline]
    pub(crate) fn decode(&self, word: u32) -> [f32; 4] {
        std::array::from_fn(|c| match self.max(c) {
            0 => 1.0,
            max => self.channel(word, c) as f32 / max as f32,
        })
    }

    /// A stored word's channels in another encoding.
    #[inline]
    pub(crate) fn decode_as(&self, word: u32, encoding: Encoding) -> [f32; 4] {
        self.encoding.convert(self.decode(word), encoding)
    }

    /// The word for a pixel. A channel is rounded up from `1 - bias` of a step; see [`NEAREST`].
    #[inline]
    pub(crate) fn encode(&self, pixel: [f32; 4], from: Encoding, bias: f32) -> u32 {
        debug_assert!((0.0..1.0).contains(&bias));
        let pixel = match self.model {
            Model::Luminance => [self.grey_level(pixel, from); 4],
            Model::Color | Model::Alpha => from.convert(pixel, self.encoding),
        };
        let quantized = |c: usize| ((pixel[c] * self.max(c) as f32 + bias) as u32).min(self.max(c));
        (0..4).fold(self.padding(), |word, c| word | quantized(c) << self.shifts[c])
    }

    /// A pixel's luminance, which is a sum of linear light, in this layout's encoding.
    #[inline]
    fn grey_level(&self, pixel: [f32; 4], from: Encoding) -> f32 {
        let light = from.convert(pixel, Encoding { linear: true, premultiplied: false });
        let luminance = (0..3).map(|c| light[c] * LUMINANCE[c]).sum::<f32>();
        let level = if self.encoding.linear { luminance } else { TO_SRGB.at(luminance) };
        if self.encoding.premultiplied { level * light[ALPHA] } else { level }
    }
}

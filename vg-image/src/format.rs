use crate::Encoding;
use crate::color::{LUMINANCE, TO_SRGB};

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

            #[doc(hidden)]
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
    // EGL has these for surfaces, though OpenVG has no such images. Bit 8 swaps the colour space; bit 9 premultiplies.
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
        self.layout().widths[3] > 0
    }

    /// The format whose words have red in the lowest byte and alpha in the highest.
    #[doc(hidden)]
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

/// Where a format keeps red, green, blue and alpha. A channel of no width reads as 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Layout {
    pub bits: u32,
    pub shifts: [u32; 4],
    pub widths: [u32; 4],
    pub model: Model,
    pub encoding: Encoding,
}

impl Layout {
    const fn new(code: u32) -> Self {
        let (base, alpha_first, blue_first) = (code & 63, code & 64 != 0, code & 128 != 0);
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
            _ => (4, [0, 0, 0, 4], Model::Alpha),
        };
        let mut shifts = [0; 4];
        if let Model::Color = model {
            let color_bits = widths[0] + widths[1] + widths[2];
            let (low, alpha) = if alpha_first { (0, color_bits) } else { (bits - color_bits, 0) };
            let (middle, high) = (low + widths[0], low + widths[0] + widths[1]);
            shifts = if blue_first { [low, middle, high, alpha] } else { [high, middle, low, alpha] };
        }
        Self {
            bits,
            shifts,
            widths,
            model,
            encoding: Encoding {
                linear: (base >= 7) != (code & 0x100 != 0),
                premultiplied: base == 2 || base == 9 || code & 0x200 != 0,
            },
        }
    }

    /// The largest value of a channel.
    #[inline]
    pub const fn max(&self, channel: usize) -> u32 {
        (1 << self.widths[channel]) - 1
    }

    /// The bits that hold nothing. They are written as ones.
    #[inline]
    pub(crate) fn padding(&self) -> u32 {
        if self.bits == 32 && self.widths[3] == 0 { 255 << self.shifts[3] } else { 0 }
    }

    /// A stored word's channels, from 0 to 1.
    #[inline]
    pub(crate) fn decode(&self, word: u32) -> [f32; 4] {
        std::array::from_fn(|c| match self.max(c) {
            0 => 1.0,
            max => (word >> self.shifts[c] & max) as f32 / max as f32,
        })
    }

    /// The word for a pixel. A channel is rounded up from `1 - bias` of a step, so ½ rounds to nearest.
    #[inline]
    pub(crate) fn encode(&self, pixel: [f32; 4], from: Encoding, bias: f32) -> u32 {
        let pixel = if self.model == Model::Luminance {
            let light = from.convert(pixel, Encoding { linear: true, premultiplied: false });
            let luminance = (0..3).map(|c| light[c] * LUMINANCE[c]).sum::<f32>();
            let level = if self.encoding.linear { luminance } else { TO_SRGB.at(luminance) };
            [if self.encoding.premultiplied { level * light[3] } else { level }; 4]
        } else {
            from.convert(pixel, self.encoding)
        };
        let channel = |c: usize| ((pixel[c] * self.max(c) as f32 + bias) as u32).min(self.max(c)) << self.shifts[c];
        (0..4).fold(self.padding(), |word, c| word | channel(c))
    }
}

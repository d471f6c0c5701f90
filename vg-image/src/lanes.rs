//! Sixteen pixels at a time: the unit in which the pixel stages work.

use crate::{Encoding, color::LUMINANCE};
use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*, u32x16};

/// How many pixels [`Points`] and [`Colors`] hold.
pub const LANES: usize = 16;

/// Positions on the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
#[allow(missing_docs)]
pub struct Points {
    pub x: [f32; LANES],
    pub y: [f32; LANES],
}

impl Points {
    /// The centres of the pixels from (`x`, `y`) to the right.
    pub fn row(x: i32, y: i32) -> Self {
        Self { x: std::array::from_fn(|i| x as f32 + i as f32 + 0.5), y: [y as f32 + 0.5; LANES] }
    }

    /// a·x + b·y + c for each point.
    #[doc(hidden)]
    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, [a, b, c]: [f32; 3]) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.x).mul_add(a, f32x16::load_array_ref(simd, &self.y).mul_add(b, c))
    }
}

/// Where a block of 4×4 pixels lies on the surface: the centre of its first pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, Zeroable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Site {
    pub x: f32,
    pub y: f32,
}

impl Site {
    /// The block that is `column` blocks across and `row` blocks up.
    #[inline(always)]
    pub fn new(column: i32, row: i32) -> Self {
        Self { x: (column * 4) as f32 + 0.5, y: (row * 4) as f32 + 0.5 }
    }

    /// This block and the seven to its right.
    #[inline(always)]
    pub fn onwards<S: Simd>(self, simd: S) -> [Self; 8] {
        let steps = [0.0, 0.0, 4.0, 0.0, 8.0, 0.0, 12.0, 0.0, 16.0, 0.0, 20.0, 0.0, 24.0, 0.0, 28.0, 0.0];
        let own = f32x16::block_splat([self.x, self.y, self.x, self.y].simd_into(simd));
        bytemuck::cast((own + f32x16::simd_from(simd, steps)).to_array())
    }

    /// The centres of its pixels, row by row.
    #[inline(always)]
    pub fn points<S: Simd>(self, simd: S) -> Points {
        let across = f32x16::block_splat([0.0, 1.0, 2.0, 3.0].simd_into(simd));
        let up =
            f32x16::simd_from(simd, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0, 3.0]);
        Points { x: (across + self.x).to_array(), y: (up + self.y).to_array() }
    }

    /// The same for many.
    pub fn expand(level: Level, sites: &[Self], out: &mut [Points]) {
        dispatch!(level, simd => for (site, out) in sites.iter().zip(out) {
            *out = site.points(simd);
        });
    }
}

/// Premultiplied colours from 0 to 1: all reds, then all greens, blues and alphas.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Colors(pub [[f32; LANES]; 4]);

impl Colors {
    /// The colours that `color` gives for each lane.
    pub fn from_fn(mut color: impl FnMut(usize) -> [f32; 4]) -> Self {
        let lanes: [[f32; 4]; LANES] = std::array::from_fn(&mut color);
        Self(std::array::from_fn(|c| lanes.map(|lane| lane[c])))
    }

    /// One of the colours.
    pub fn lane(&self, index: usize) -> [f32; 4] {
        std::array::from_fn(|c| self.0[c][index])
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Rgba<S> {
        let [r, g, b, a] = self.0;
        Rgba([r.simd_into(simd), g.simd_into(simd), b.simd_into(simd), a.simd_into(simd)])
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, Rgba([r, g, b, a]): Rgba<S>) {
        self.0 = [r.to_array(), g.to_array(), b.to_array(), a.to_array()];
    }
}

/// Words with red in the lowest byte and alpha in the highest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Zeroable)]
#[repr(C, align(64))]
pub struct Pixels(pub [u32; LANES]);

#[allow(missing_docs)]
impl Pixels {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u32x16<S> {
        u32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, words: u32x16<S>) {
        words.store_array(&mut self.0);
    }
}

/// [`Colors`] in registers.
#[derive(Clone, Copy, Debug)]
pub struct Rgba<S: Simd>(pub [f32x16<S>; 4]);

impl<S: Simd> Rgba<S> {
    /// One colour in every lane.
    #[inline(always)]
    pub fn splat(simd: S, [r, g, b, a]: [f32; 4]) -> Self {
        Self([r.simd_into(simd), g.simd_into(simd), b.simd_into(simd), a.simd_into(simd)])
    }

    /// The channels of [`Pixels`].
    #[inline(always)]
    pub fn unpack(words: u32x16<S>) -> Self {
        let bytes = [words & 255, (words >> 8) & 255, (words >> 16) & 255, words >> 24];
        let mut out = Self::splat(words.token(), [1.0 / 255.0; 4]);
        for (out, byte) in out.0.iter_mut().zip(bytes) {
            *out *= byte.cast_signed().to_float::<f32x16<S>>();
        }
        out
    }

    /// The nearest [`Pixels`] to channels that are within range.
    #[inline(always)]
    pub fn pack(self) -> u32x16<S> {
        let mut words = i32x16::splat(self.0[0].token(), 0);
        for (c, channel) in (0..).zip(self.0) {
            words |= channel.mul_add(255.0, 0.5).to_int::<i32x16<S>>() << (8 * c);
        }
        words.cast_unsigned()
    }

    /// Every channel times `factor`.
    #[inline(always)]
    pub fn scale(self, factor: f32x16<S>) -> Self {
        let [r, g, b, a] = self.0;
        Self([r * factor, g * factor, b * factor, a * factor])
    }

    /// `share` of the way to `other`.
    #[inline(always)]
    pub fn lerp(mut self, other: Self, share: f32x16<S>) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = (other - *own).mul_add(share, *own);
        }
        self
    }

    /// Alpha clamped to 0 to 1, and colour to 0 to alpha if `premultiplied` or else to 1. NaN becomes 0.
    #[inline(always)]
    pub fn clamp(self, premultiplied: bool) -> Self {
        let [r, g, b, a] = self.0;
        let a = a.max_precise(0.0).min(1.0);
        let top = if premultiplied { a } else { f32x16::splat(a.token(), 1.0) };
        Self([r.max_precise(0.0).min(top), g.max_precise(0.0).min(top), b.max_precise(0.0).min(top), a])
    }

    /// Colour times alpha.
    #[inline(always)]
    pub fn premultiply(self) -> Self {
        let [r, g, b, a] = self.0;
        Self([r * a, g * a, b * a, a])
    }

    /// Colour over alpha, or black where there is no alpha.
    #[inline(always)]
    pub fn unpremultiply(self) -> Self {
        let [r, g, b, a] = self.0;
        let inverse = a.simd_gt(1e-12).select(a.recip(), f32x16::splat(a.token(), 0.0));
        Self([(r * inverse).min(1.0), (g * inverse).min(1.0), (b * inverse).min(1.0), a])
    }

    /// Straight colour, taken from sRGB to linear light or back.
    #[inline(always)]
    pub fn transfer(mut self, to_linear: bool) -> Self {
        for channel in &mut self.0[..3] {
            *channel = if to_linear { kernels::to_linear(*channel) } else { kernels::to_srgb(*channel) };
        }
        self
    }

    /// The same colours in another encoding.
    #[inline(always)]
    pub fn convert(mut self, from: Encoding, to: Encoding) -> Self {
        if from == to {
            return self;
        }
        if from.premultiplied {
            self = self.unpremultiply();
        }
        if from.linear != to.linear {
            self = self.transfer(to.linear);
        }
        if to.premultiplied { self.premultiply() } else { self }
    }

    /// Each colour channel replaced by the three's weighted sum, which is luminance if they are linear.
    #[inline(always)]
    pub fn grey(self) -> Self {
        let [r, g, b, a] = self.0;
        let sum = r.mul_add(LUMINANCE[0], g.mul_add(LUMINANCE[1], b * LUMINANCE[2]));
        Self([sum, sum, sum, a])
    }
}

/// Arithmetic on whole vectors that several stages share.
pub mod kernels {
    use crate::q15;
    use fearless_simd::{f32x16, i16x32, prelude::*, u8x64, u16x32, u32x16};

    /// A polynomial, with its coefficients from the constant up.
    #[inline(always)]
    pub fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
        let mut sum = f32x16::splat(x.token(), coefficients[N - 1]);
        for &coefficient in coefficients[..N - 1].iter().rev() {
            sum = sum.mul_add(x, coefficient);
        }
        sum
    }

    /// sRGB to linear: a minimax fit that is off by at most what 0.07 of an sRGB byte would change.
    #[inline(always)]
    pub fn to_linear<S: Simd>(x: f32x16<S>) -> f32x16<S> {
        let curve = polynomial(x, [0.001_073, 0.028_658_3, 0.563_690_3, 0.517_759, -0.111_180_5]);
        x.simd_le(0.039_28).select(x * (1.0 / 12.92), curve)
    }

    /// Linear to sRGB: a minimax fit in √x that is off by at most 0.22 of a byte.
    #[inline(always)]
    pub fn to_srgb<S: Simd>(x: f32x16<S>) -> f32x16<S> {
        let curve = polynomial(x.sqrt(), [-0.037_414_9, 1.444_724_4, -0.923_900_3, 0.804_418_5, -0.287_827_7]);
        x.simd_le(0.003_04).select(x * 12.92, curve)
    }

    /// Shuffle indices that give every byte the lowest byte of its own word.
    #[inline(always)]
    pub fn own_bytes<S: Simd>(simd: S) -> u32x16<S> {
        u32x16::block_splat([0, 0x0404_0404, 0x0808_0808, 0x0c0c_0c0c].simd_into(simd))
    }

    /// One byte of each word, copied to its other three.
    #[inline(always)]
    pub fn broadcast_byte<S: Simd>(words: u32x16<S>, byte: u32) -> u32x16<S> {
        words.swizzle_dyn_within_blocks((own_bytes(words.token()) + byte * 0x0101_0101).to_bytes())
    }

    /// Red and blue, then green and alpha, each widened to 16 bits.
    pub type Spread<S> = [i16x32<S>; 2];

    /// For each pixel, a number from 0 to 1 in [Q15](q15). It is in both halves of the word, to go with [`Spread`].
    pub type Shares<S> = i16x32<S>;

    /// Widens the channels of pixels.
    #[inline(always)]
    pub fn spread<S: Simd>(words: u32x16<S>) -> Spread<S> {
        let halves: u16x32<S> = words.bitcast();
        [(halves & 255).cast_signed(), (halves >> 8).cast_signed()]
    }

    /// Undoes [`spread`].
    #[inline(always)]
    pub fn join<S: Simd>([even, odd]: Spread<S>) -> u32x16<S> {
        (even | (odd << 8)).bitcast()
    }

    /// Undoes [`spread`] for unsigned values that are 256 times too large.
    #[inline(always)]
    pub fn join_high<S: Simd>([even, odd]: Spread<S>) -> u32x16<S> {
        ((even.cast_unsigned() >> 8) | (odd.cast_unsigned() & 0xff00)).bitcast()
    }

    /// `value` times `rate`, which is from 0 to [`q15::ONE`].
    #[inline(always)]
    pub fn shares<S: Simd>(value: f32x16<S>, rate: f32x16<S>) -> Shares<S> {
        // Adding 2²³ leaves it rounded in the low bits of the float, from where it is copied to the upper half.
        let bits = value.mul_add(rate, 8_388_608.0).to_bits();
        ((bits & 0xffff) | (bits << 16)).bitcast()
    }

    /// Bytes from 0 to 255, each of which fills its word.
    #[inline(always)]
    pub fn byte_shares<S: Simd>(bytes: u32x16<S>) -> Shares<S> {
        // A byte twice over is 257 times itself, and 255·257 is the largest 16-bit number.
        (bytes.bitcast::<u16x32<S>>() >> 1).cast_signed()
    }

    /// The way from one pixel to another.
    #[derive(Clone, Copy, Debug)]
    pub struct Lerp<S: Simd> {
        from: Spread<S>,
        slope: Spread<S>,
    }

    impl<S: Simd> Lerp<S> {
        /// Does the part of the work that does not depend on the share.
        #[inline(always)]
        pub fn new(from: Spread<S>, to: Spread<S>) -> Self {
            Self { from, slope: [to[0] - from[0], to[1] - from[1]] }
        }

        /// The lerps of other pixels, which `bytes` picks within each four.
        #[inline(always)]
        pub fn shuffled(&self, bytes: u8x64<S>) -> Self {
            let ([a, b], [c, d]) = (self.from, self.slope);
            Self {
                from: [a.swizzle_dyn_within_blocks(bytes), b.swizzle_dyn_within_blocks(bytes)],
                slope: [c.swizzle_dyn_within_blocks(bytes), d.swizzle_dyn_within_blocks(bytes)],
            }
        }

        /// That share of the way, rounded to nearest.
        #[inline(always)]
        pub fn at(&self, shares: Shares<S>) -> Spread<S> {
            [self.from[0] + q15::product(self.slope[0], shares), self.from[1] + q15::product(self.slope[1], shares)]
        }
    }

    /// A share of the way from one pixel to another.
    #[inline(always)]
    pub fn lerp<S: Simd>(from: u32x16<S>, to: u32x16<S>, shares: Shares<S>) -> u32x16<S> {
        join(Lerp::new(spread(from), spread(to)).at(shares))
    }

    /// A share of every channel, rounded to nearest.
    #[inline(always)]
    pub fn scale<S: Simd>(words: u32x16<S>, shares: Shares<S>) -> u32x16<S> {
        let [even, odd] = spread(words);
        join([q15::product(even, shares), q15::product(odd, shares)])
    }

    /// Each pixel's alpha.
    #[inline(always)]
    pub fn alpha<S: Simd>(words: u32x16<S>) -> Shares<S> {
        byte_shares(broadcast_byte(words, 3))
    }

    /// Colour times alpha.
    #[inline(always)]
    pub fn premultiply<S: Simd>(words: u32x16<S>) -> u32x16<S> {
        scale(words | 0xff00_0000, alpha(words))
    }
}

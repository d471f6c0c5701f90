//! Arithmetic on words of `0xAARRGGBB`.
//!
//! Two channels are worked on at once, each in one half of a word, which leaves it room for a product of two bytes.
//! That is quick on processors without vectors, and compilers make vector code of it for the others.

/// The bits of alpha.
pub(crate) const OPAQUE: u32 = 0xff00_0000;

/// The low byte of each half.
const LOW_BYTES: u32 = 0x00ff_00ff;

/// 128 in each half, which rounds a division by 256.
const HALVES: u32 = 0x0080_0080;

/// What the alpha of stored pixels means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alpha {
    /// Nothing: every pixel is opaque.
    Opaque,
    /// Each pixel's opacity, by which its colour is still to be multiplied.
    Straight,
    /// Each pixel's opacity, by which its colour has been multiplied.
    Premultiplied,
    /// A pixel is opaque if its alpha is above this, and otherwise is not there.
    Above(u8),
}

impl Alpha {
    /// Makes stored pixels premultiplied ones.
    pub(crate) fn apply(self, words: &mut [u32]) {
        let words = words.iter_mut();
        match self {
            Self::Opaque => words.for_each(|word| *word |= OPAQUE),
            Self::Straight => words.for_each(|word| *word = scale(*word | OPAQUE, alpha(*word))),
            Self::Premultiplied => words.for_each(|word| *word = clamp_to_alpha(*word)),
            Self::Above(limit) => words.for_each(|word| *word = if alpha(*word) > limit { *word | OPAQUE } else { 0 }),
        }
    }
}

#[inline]
fn alpha(word: u32) -> u8 {
    (word >> 24) as u8
}

/// More colour than alpha would overflow in [`over`].
#[inline]
fn clamp_to_alpha(word: u32) -> u32 {
    u32::from_ne_bytes(word.to_ne_bytes().map(|channel| channel.min(alpha(word))))
}

/// Red and blue, then alpha and green.
#[inline]
pub(crate) fn spread(word: u32) -> [u32; 2] {
    [word & LOW_BYTES, word >> 8 & LOW_BYTES]
}

/// Undoes [`spread`] for channels that are 256 times too large, rounding to nearest.
#[inline]
pub(crate) fn join_rounded([even, odd]: [u32; 2]) -> u32 {
    ((even + HALVES) >> 8 & LOW_BYTES) | ((odd + HALVES) & !LOW_BYTES)
}

/// Every channel times `share` / 255, rounded to nearest.
#[inline]
pub(crate) fn scale(word: u32, share: u8) -> u32 {
    join_rounded(spread(word).map(|pair| {
        let product = pair * u32::from(share);
        // Adding a 256th of itself makes the division by 256 one by 255.
        product + ((product + HALVES) >> 8 & LOW_BYTES)
    }))
}

/// Porter and Duff's source-over, on premultiplied pixels.
#[inline]
pub(crate) fn over(source: u32, destination: u32) -> u32 {
    source + scale(destination, 255 - alpha(source))
}

/// Where a pixel keeps one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) shift: u32,
    /// At most 16. A channel of no width reads as 255.
    pub(crate) width: u32,
}

/// Pixels of two to four bytes, read as a little-endian number whose bit fields are the channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packing {
    pub(crate) bytes: usize,
    /// Blue, green, red and alpha, as in a word from its lowest byte.
    pub(crate) fields: [Field; 4],
}

impl Packing {
    /// From the shift and the width of red, green, blue and alpha.
    pub(crate) const fn new(bytes: usize, [red, green, blue, alpha]: [(u32, u32); 4]) -> Self {
        const fn field((shift, width): (u32, u32)) -> Field {
            Field { shift, width }
        }
        Self { bytes, fields: [field(blue), field(green), field(red), field(alpha)] }
    }

    /// Reads as many pixels as both slices hold.
    #[inline(always)]
    pub(crate) fn unpack(&self, bytes: &[u8], words: &mut [u32]) {
        for (word, pixel) in words.iter_mut().zip(bytes.chunks_exact(self.bytes)) {
            let stored = pixel.iter().rev().fold(0, |stored, &byte| stored << 8 | u32::from(byte));
            *word = u32::from_le_bytes(self.fields.map(|Field { shift, width }| {
                let max = (1 << width) - 1;
                ((stored >> shift & max) * 255 + max / 2).checked_div(max).unwrap_or(255) as u8
            }));
        }
    }

    /// Writes as many pixels as both slices hold, rounding each channel to nearest.
    #[inline(always)]
    pub(crate) fn pack(&self, words: &[u32], bytes: &mut [u8]) {
        match self.bytes {
            2 => self.pack_as::<2>(words, bytes),
            3 => self.pack_as::<3>(words, bytes),
            _ => self.pack_as::<4>(words, bytes),
        }
    }

    #[inline(always)]
    fn pack_as<const BYTES: usize>(&self, words: &[u32], bytes: &mut [u8]) {
        for (word, pixel) in words.iter().zip(bytes.as_chunks_mut::<BYTES>().0) {
            let mut stored = 0;
            for (channel, Field { shift, width }) in word.to_le_bytes().into_iter().zip(self.fields) {
                let max = (1 << width) - 1;
                stored |= ((u32::from(channel) * max + 127) / 255) << shift;
            }
            pixel.copy_from_slice(&stored.to_le_bytes()[..BYTES]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_rounds_every_product_to_nearest() {
        for channel in 0..=255u8 {
            for share in 0..=255u8 {
                let product = |value: u8| (f64::from(value) * f64::from(share) / 255.0).round() as u8;
                let channels = [channel, !channel, channel, !channel];
                assert_eq!(scale(u32::from_le_bytes(channels), share).to_le_bytes(), channels.map(product));
            }
        }
    }
}

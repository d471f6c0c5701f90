//! Copies between colour formats of one space, sixteen pixels at a time.
//!
//! Pixels pass through four bytes in [`CANONICAL`] order. That rounds only once, and so is exact, if one of the two
//! formats has bytes for channels, and both do where alpha is multiplied in or divided out.

use crate::repack::{CANONICAL, Repacker, clamp_to_alpha};
use crate::{ImageMut, ImageRef, LANES, Layout, Model};
use fearless_simd::{dispatch, prelude::*, u16x16, u16x32, u32x16};
use vg_block::SimdLevel;
use vg_block::simd::bytes;

const ALPHA_BITS: u32 = 0xff00_0000;

/// What happens to the colour of a pixel that is not opaque.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Keep,
    Clamp,
    Multiply,
    Divide,
}

impl Step {
    /// `None` if pixels cannot go this way between the two layouts.
    pub(super) fn between(from: &Layout, to: &Layout) -> Option<Self> {
        let is_color = from.model == Model::Color && to.model == Model::Color;
        let step = match (from.encoding.premultiplied, to.encoding.premultiplied) {
            _ if from.widths[3] == 0 => Self::Keep,
            (false, false) => Self::Keep,
            (true, true) => Self::Clamp,
            (false, true) => Self::Multiply,
            (true, false) => Self::Divide,
        };
        let rounds_once = match step {
            Self::Keep | Self::Clamp => from.bits == 32 || to.bits == 32,
            Self::Multiply | Self::Divide => from.bits == 32 && to.bits == 32,
        };
        (is_color && from.encoding.linear == to.encoding.linear && rounds_once).then_some(step)
    }
}

pub(super) fn copy(level: SimdLevel, step: Step, source: ImageRef<'_>, target: &mut ImageMut<'_>) {
    dispatch!(level.level(), simd => match (source.format().bits_per_pixel(), target.format().bits_per_pixel()) {
        (32, 32) => copy_rows::<_, 64, 64>(simd, step, source, target),
        (32, _) => copy_rows::<_, 64, 32>(simd, step, source, target),
        _ => copy_rows::<_, 32, 64>(simd, step, source, target),
    });
}

/// `FROM` and `TO` are the bytes that sixteen pixels take.
#[inline(always)]
fn copy_rows<S: Simd, const FROM: usize, const TO: usize>(
    simd: S,
    step: Step,
    source: ImageRef<'_>,
    target: &mut ImageMut<'_>,
) {
    let unpacker = Repacker::new(simd, source.format().layout(), CANONICAL);
    let packer = Repacker::new(simd, CANONICAL, target.format().layout());
    let width = source.width().min(target.width()) as usize;
    for y in 0..source.height().min(target.height()) {
        let (from, from_rest) = source.bytes[source.frame.locate(0, y, width).0].as_chunks::<FROM>();
        let (to, to_rest) = target.bytes[target.frame.locate(0, y, width).0].as_chunks_mut::<TO>();
        for (from, to) in from.iter().zip(to) {
            store(packer.apply(apply(step, unpacker.apply(load(simd, from)))), to);
        }
        if !from_rest.is_empty() {
            let mut from = [0; FROM];
            let mut to = [0; TO];
            from[..from_rest.len()].copy_from_slice(from_rest);
            store(packer.apply(apply(step, unpacker.apply(load(simd, &from)))), &mut to);
            to_rest.copy_from_slice(&to[..to_rest.len()]);
        }
    }
}

#[inline(always)]
fn load<S: Simd, const BYTES: usize>(simd: S, bytes: &[u8; BYTES]) -> u32x16<S> {
    if BYTES == 4 * LANES {
        return u32x16::simd_from(simd, bytemuck::pod_read_unaligned::<[u32; LANES]>(bytes));
    }
    let (low, high) = u16x16::simd_from(simd, bytemuck::pod_read_unaligned::<[u16; LANES]>(bytes)).widen();
    low.combine(high)
}

#[inline(always)]
fn store<S: Simd, const BYTES: usize>(words: u32x16<S>, bytes: &mut [u8; BYTES]) {
    if BYTES == 4 * LANES {
        return bytes.copy_from_slice(bytemuck::bytes_of(&words.to_array()));
    }
    let (low, high) = words.split();
    bytes.copy_from_slice(bytemuck::bytes_of(&low.narrow(high).to_array()));
}

#[inline(always)]
fn apply<S: Simd>(step: Step, words: u32x16<S>) -> u32x16<S> {
    match step {
        Step::Keep => words,
        Step::Clamp => clamp_to_alpha(words),
        Step::Multiply => multiply(words),
        Step::Divide => bytes::unpremultiply(words),
    }
}

/// Colour times alpha over 255, rounded to nearest.
#[inline(always)]
fn multiply<S: Simd>(words: u32x16<S>) -> u32x16<S> {
    let alphas: u16x32<S> = (bytes::broadcast_byte(words, 3) & 0x00ff_00ff).bitcast();
    let mut channels = bytes::spread(words | ALPHA_BITS);
    for pair in &mut channels {
        let product = pair.cast_unsigned() * alphas + 128;
        // Adding a 256th of itself makes the division by 256 one by 255.
        *pair = (product + (product >> 8)).cast_signed();
    }
    bytes::join_high(channels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Image, PixelFormat};

    /// Every colour under every alpha, in rows whose length leaves a rest.
    #[test]
    fn alpha_is_multiplied_in_and_divided_out_exactly_at_every_level() {
        const WIDTH: usize = 259;
        let pixels: Vec<[u8; 4]> =
            (0..WIDTH * 256).map(|i| [(i % WIDTH) as u8, !(i % WIDTH) as u8, 7, (i / WIDTH) as u8]).collect();
        let times: fn(f64, f64) -> f64 = |color, alpha| color * alpha / 255.0;
        let over: fn(f64, f64) -> f64 = |color, alpha| color.min(alpha) * 255.0 / alpha.max(1.0);
        let cases =
            [(PixelFormat::RGBA, PixelFormat::BGRA_PRE, times), (PixelFormat::RGBA_PRE, PixelFormat::BGRA, over)];
        for level in SimdLevel::available() {
            for (from, to, formula) in cases {
                let source = ImageRef::new(pixels.as_flattened(), WIDTH as u32, 256, 4 * WIDTH as isize, from).unwrap();
                let mut target = Image::new(WIDTH as u32, 256, to).unwrap();
                copy(level, Step::between(from.layout(), to.layout()).unwrap(), source, &mut target.view_mut());
                for (&[red, green, blue, alpha], got) in pixels.iter().zip(target.bytes().chunks(4)) {
                    let [red, green, blue] =
                        [red, green, blue].map(|color| formula(color.into(), alpha.into()).round() as u8);
                    assert_eq!(got, [blue, green, red, alpha], "{} {from:?}", level.name());
                }
            }
        }
    }
}

//! The blend equations, on premultiplied colour.

use crate::BlendMode::{self, *};
use fearless_simd::{f32x16, prelude::*};
use vg_block::simd::Rgba;

type V<S> = f32x16<S>;

/// Blends `source` into `destination`. Each colour channel of the source has its own alpha in `alphas`.
#[inline(always)]
pub(crate) fn blend<S: Simd>(mode: BlendMode, source: Rgba<S>, alphas: Rgba<S>, destination: Rgba<S>) -> Rgba<S> {
    let (Rgba(s), Rgba(sa), Rgba(d)) = (source, alphas, destination);
    let (da, mut out) = (d[3], destination);
    if let Some([of_source, of_destination]) = mode.porter_duff() {
        let of_source = da.mul_add(of_source[1], of_source[0]);
        for c in 0..4 {
            out.0[c] = s[c].mul_add(of_source, d[c] * sa[c].mul_add(of_destination[1], of_destination[0]));
        }
        return out.clamp(true);
    }
    let (Rgba(mut mixed), Rgba(below)) = (source.unpremultiply(), destination.unpremultiply());
    if let Hue | Saturation | Color | Luminosity = mode {
        [mixed[0], mixed[1], mixed[2]] =
            non_separable(mode, [mixed[0], mixed[1], mixed[2]], [below[0], below[1], below[2]]);
    }
    for c in 0..3 {
        out.0[c] = match mode {
            Modulate => s[c] * d[c],
            Subtract => d[c] - s[c],
            Invert => d[c] + sa[c] * d[c].mul_add(-2.0, 1.0),
            // Each side alone where only it is present, and the mode's mixture where both are.
            _ => {
                let above = (s[c] / sa[c].max(1e-12)).min(1.0);
                let both = separable(mode, above, below[c]).unwrap_or(mixed[c]);
                s[c] * (-da + 1.0) + d[c] * (-sa[c] + 1.0) + both * sa[c] * da
            }
        };
    }
    out.0[3] = if mode == Modulate { s[3] * da } else { s[3] + da - s[3] * da };
    out.clamp(true)
}

/// The mixture of two straight colours, for the modes that treat each channel alone.
#[inline(always)]
fn separable<S: Simd>(mode: BlendMode, s: V<S>, d: V<S>) -> Option<V<S>> {
    let (zero, one) = (V::splat(s.token(), 0.0), V::splat(s.token(), 1.0));
    let (dark, lift) = (s.simd_lt(0.5), s + s - 1.0);
    Some(match mode {
        Multiply => s * d,
        Screen => s + d - s * d,
        Darken => s.min(d),
        Lighten => s.max(d),
        Overlay => hard_light(d, s),
        HardLight => hard_light(s, d),
        SoftLightSvg => {
            let light = d.simd_le(0.125).select(d * (d - 1.0) * d.mul_add(-8.0, 3.0), d.sqrt() - d);
            dark.select(d * (d - 1.0), light).mul_add(lift, d)
        }
        SoftLight => {
            let light = d.simd_le(0.25).select(d * d.mul_add(16.0, -12.0).mul_add(d, 3.0), d.sqrt() - d);
            dark.select(d * (one - d), light).mul_add(lift, d)
        }
        ColorDodge => dodge(s, d),
        ColorBurn => burn(s, d),
        Difference => (s - d).abs(),
        Exclusion => s + d - s * d * 2.0,
        LinearDodge => (s + d).min(one),
        LinearBurn => (s + d - 1.0).max(zero),
        VividLight => dark.select(burn(s + s, d), dodge(lift, d)),
        LinearLight => (lift + d).max(zero).min(one),
        PinLight => d.min(s + s).max(lift),
        // The margin keeps bytes that sum to exactly 255 on the upper side, whatever the rounding.
        HardMix => (s + d).simd_lt(0.999_99).select(zero, one),
        _ => return None,
    })
}

#[inline(always)]
fn hard_light<S: Simd>(s: V<S>, d: V<S>) -> V<S> {
    s.simd_lt(0.5).select(s * d * 2.0, ((s - 1.0) * (d - 1.0)).mul_add(-2.0, 1.0))
}

#[inline(always)]
fn dodge<S: Simd>(s: V<S>, d: V<S>) -> V<S> {
    s.simd_lt(0.999_999).select((d / (-s + 1.0)).min(1.0), V::splat(s.token(), 1.0))
}

#[inline(always)]
fn burn<S: Simd>(s: V<S>, d: V<S>) -> V<S> {
    s.simd_gt(0.0).select(((d - 1.0) / s + 1.0).max(0.0), V::splat(s.token(), 0.0))
}

#[inline(always)]
fn luma<S: Simd>([r, g, b]: [V<S>; 3]) -> V<S> {
    r.mul_add(0.3, g.mul_add(0.59, b * 0.11))
}

#[inline(always)]
fn extremes<S: Simd>([r, g, b]: [V<S>; 3]) -> (V<S>, V<S>) {
    (r.min(g).min(b), r.max(g).max(b))
}

/// Takes hue, saturation and luma each from one side.
#[inline(always)]
fn non_separable<S: Simd>(mode: BlendMode, s: [V<S>; 3], d: [V<S>; 3]) -> [V<S>; 3] {
    let (hue, saturation, brightness) = match mode {
        Hue => (s, d, d),
        Saturation => (d, s, d),
        Color => (s, s, d),
        _ => (d, d, s),
    };
    let ((low, high), (least, most)) = (extremes(hue), extremes(saturation));
    let (center, target) = (luma(hue), luma(brightness));
    // The colour's distances from its own grey are scaled to the saturation, and then further until they fit.
    let wanted = (high - low).simd_gt(1e-6).select((most - least) / (high - low), V::splat(low.token(), 0.0));
    let scale = wanted.min(target / (center - low).max(1e-12)).min((-target + 1.0) / (high - center).max(1e-12));
    [
        (hue[0] - center).mul_add(scale, target),
        (hue[1] - center).mul_add(scale, target),
        (hue[2] - center).mul_add(scale, target),
    ]
}

//! The blend equations in the form in which chapter 13 of the specification, `VG_KHR_advanced_blending` and the W3C's
//! Compositing and Blending state them.

use super::color::{Rgba, straight};
use std::array::from_fn;
use vg_api::BlendMode::{self, *};

/// `alphas` gives each colour channel of the source its own alpha, for stencils.
pub(crate) fn blend(mode: BlendMode, source: Rgba, alphas: [f64; 3], destination: Rgba) -> Rgba {
    let (sa, da) = (source[3], destination[3]);
    let alpha = porter_duff(mode, sa, sa, da, da).unwrap_or(sa + da - sa * da).min(1.0);
    let mixture = non_separable(mode, straight(source), straight(destination));
    let channel = |c: usize| {
        let (s, sa, d) = (source[c], alphas[c], destination[c]);
        porter_duff(mode, s, sa, d, da).unwrap_or_else(|| match mixture {
            Some(mixture) => mixture[c] * sa * da + s * (1.0 - da) + d * (1.0 - sa),
            None => separable(mode, s, sa, d, da),
        })
    };
    from_fn(|c| if c < 3 { channel(c).clamp(0.0, alpha) } else { alpha })
}

/// The modes that treat alpha like any other channel.
fn porter_duff(mode: BlendMode, s: f64, sa: f64, d: f64, da: f64) -> Option<f64> {
    Some(match mode {
        Clear => 0.0,
        Src => s,
        Dst => d,
        SrcOver => s + d * (1.0 - sa),
        DstOver => s * (1.0 - da) + d,
        SrcIn => s * da,
        DstIn => d * sa,
        SrcOut => s * (1.0 - da),
        DstOut => d * (1.0 - sa),
        SrcAtop => s * da + d * (1.0 - sa),
        DstAtop => s * (1.0 - da) + d * sa,
        Xor => s * (1.0 - da) + d * (1.0 - sa),
        Additive => s + d,
        Modulate => s * d,
        _ => return None,
    })
}

fn separable(mode: BlendMode, s: f64, sa: f64, d: f64, da: f64) -> f64 {
    let divide = |a: f64, b: f64| if b == 0.0 { 0.0 } else { a / b };
    let (both, apart, ratio, lift) = (sa * da, s * (1.0 - da) + d * (1.0 - sa), divide(d, da), 2.0 * s - sa);
    let (multiplied, screened) = (2.0 * s * d, both - 2.0 * (da - d) * (sa - s));
    let dodge = |rest: f64| if s < sa { both.min(divide(d * sa, rest)) } else { both };
    let burn = |s: f64| if s > 0.0 { both - both.min(sa * sa * (da - d) / s) } else { 0.0 };
    let rooted = || d * sa + (ratio.sqrt() * da - d) * lift;
    let overlap = match mode {
        Screen => return s + d - s * d,
        Darken => return (s + d * (1.0 - sa)).min(d + s * (1.0 - da)),
        Lighten => return (s + d * (1.0 - sa)).max(d + s * (1.0 - da)),
        Difference => return s + d - 2.0 * (s * da).min(d * sa),
        Subtract => return d - s,
        Invert => return (1.0 - sa) * d + sa * (1.0 - d),
        Multiply => s * d,
        Overlay if 2.0 * d < da => multiplied,
        HardLight if lift < 0.0 => multiplied,
        Overlay | HardLight => screened,
        SoftLightSvg if lift < 0.0 => d * (sa - (1.0 - ratio) * lift),
        SoftLightSvg if 8.0 * d <= da => d * (sa - (1.0 - ratio) * lift * (3.0 - 8.0 * ratio)),
        SoftLight if lift < 0.0 => d * sa + d * (1.0 - ratio) * lift,
        SoftLight if 4.0 * d <= da => d * sa + d * ((16.0 * ratio - 12.0) * ratio + 3.0) * lift,
        SoftLightSvg | SoftLight => rooted(),
        ColorDodge => dodge(1.0 - divide(s, sa)),
        ColorBurn => burn(s),
        Exclusion => s * da + d * sa - 2.0 * s * d,
        LinearDodge => both.min(s * da + d * sa),
        LinearBurn => (s * da + d * sa - both).max(0.0),
        VividLight if lift < 0.0 => burn(2.0 * s),
        VividLight => dodge(2.0 * (1.0 - divide(s, sa))),
        LinearLight => (2.0 * s * da + d * sa - both).clamp(0.0, both),
        PinLight if 2.0 * s * da - d * sa > both => (2.0 * s * da - both).max(0.0),
        PinLight => (2.0 * s * da).min(d * sa),
        // Equal sums belong to the upper side, and must not fall below it by rounding.
        HardMix if s * da + d * sa < both - 1e-12 => 0.0,
        HardMix => both,
        other => panic!("the oracle does not know {other:?}"),
    };
    overlap + apart
}

type Rgb = [f64; 3];

fn luminosity([r, g, b]: Rgb) -> f64 {
    0.3 * r + 0.59 * g + 0.11 * b
}

fn extremes([r, g, b]: Rgb) -> (f64, f64) {
    (r.min(g).min(b), r.max(g).max(b))
}

fn with_luminosity(color: Rgb, of: Rgb) -> Rgb {
    let target = luminosity(of);
    let moved = color.map(|v| v + target - luminosity(color));
    match extremes(moved) {
        (low, _) if low < -1e-12 => moved.map(|v| target + (v - target) * target / (target - low)),
        (_, high) if high > 1.0 + 1e-12 => moved.map(|v| target + (v - target) * (1.0 - target) / (high - target)),
        _ => moved,
    }
}

fn with_saturation(color: Rgb, of: Rgb) -> Rgb {
    let ((low, high), (least, most)) = (extremes(color), extremes(of));
    color.map(|v| if high - low > 1e-9 { (v - low) * (most - least) / (high - low) } else { 0.0 })
}

fn non_separable(mode: BlendMode, [sr, sg, sb, _]: Rgba, [dr, dg, db, _]: Rgba) -> Option<Rgb> {
    let (s, d) = ([sr, sg, sb], [dr, dg, db]);
    Some(match mode {
        Hue => with_luminosity(with_saturation(s, d), d),
        Saturation => with_luminosity(with_saturation(d, s), d),
        Color => with_luminosity(s, d),
        Luminosity => with_luminosity(d, s),
        _ => return None,
    })
}

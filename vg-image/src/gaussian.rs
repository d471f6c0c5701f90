//! Gaussians along a line: sampled if narrow, and otherwise by Deriche's fourth-order recursive filter.
//!
//! Half of the bell is close to the sum of two damped waves, (a·cos ωx + b·sin ωx)·e^(−λx), with x in standard
//! deviations: they are off by under 0.1% of its peak. At n pixels, each wave is the real part of w·dⁿ, where
//!
//! ```text
//! w = a − i·b        d = e^((−λ + i·ω)/σ)
//! ```
//!
//! Convolving with dⁿ is the recurrence `state = pixel + d·state`, whose cost does not depend on σ. A pass from the
//! left gives one half of the bell, and one from the right the other. Both count the centre, so that is taken out once:
//!
//! ```text
//! ▁▂▅█     +     █▅▂▁     −     █     =     ▁▂▅█▅▂▁
//! ```
//!
//! Each pass starts a [`radius`] before the first pixel that is wanted, as if the line were constant up to there.

use crate::color::{Pixel, add_scaled, scaled};
use vg_geom::memory::{Fallible, collect};

/// Where the bell is cut off, in standard deviations. Beyond lies under 10⁻⁴ of its area.
const CUTOFF: f32 = 4.0;

/// Stands in for a standard deviation of zero. Its bell is a single tap too, and needs no division by zero.
const MIN_DEVIATION: f32 = 1e-3;

/// Deriche's a, b, ω and λ for each wave.
const WAVES: [[f32; 4]; 2] = [[1.68, 3.735, 0.6318, 1.783], [-0.6803, -0.2598, 1.997, 1.723]];

/// Added to every input. It keeps a fading tail from sinking into subnormal numbers, which are slow.
const SUBNORMAL_GUARD: f32 = 1e-20;

/// How many pixels to each side a blur reads.
pub(crate) fn radius(deviation: f32) -> usize {
    (deviation * CUTOFF).ceil() as usize
}

/// The bell at each pixel within its [`radius`], scaled to sum to 1.
pub(crate) fn sampled(deviation: f32) -> Fallible<Vec<f32>> {
    let radius = radius(deviation);
    let bell = |i: usize| {
        let x = (i as f32 - radius as f32) / deviation.max(MIN_DEVIATION);
        (-0.5 * x.powi(2)).exp()
    };
    let total: f32 = (0..=2 * radius).map(bell).sum();
    collect((0..2 * radius + 1).map(|i| bell(i) / total))
}

#[derive(Clone, Copy)]
struct Complex<T = f32> {
    re: T,
    im: T,
}

/// One wave: its response at n pixels is the real part of `weight`·`decay`^|n|.
struct Pole {
    decay: Complex,
    weight: Complex,
    /// 1/(1 − `decay`): the state after an endless run of ones.
    steady_state: Complex,
}

impl Pole {
    fn new([a, b, omega, lambda]: [f32; 4], deviation: f32) -> Self {
        let (sine, cosine) = (omega / deviation).sin_cos();
        let magnitude = (-lambda / deviation).exp();
        let decay = Complex { re: magnitude * cosine, im: magnitude * sine };
        // The reciprocal of z is its conjugate over |z|².
        let norm = (1.0 - decay.re).powi(2) + decay.im.powi(2);
        let steady_state = Complex { re: (1.0 - decay.re) / norm, im: decay.im / norm };
        Self { decay, weight: Complex { re: a, im: -b }, steady_state }
    }

    /// The sum of the response over all n: the real part of `weight`·(2·`steady_state` − 1).
    fn gain(&self) -> f32 {
        self.weight.re * (2.0 * self.steady_state.re - 1.0) - 2.0 * self.weight.im * self.steady_state.im
    }

    /// The state after an endless run of `pixel`.
    #[inline(always)]
    fn start(&self, pixel: Pixel) -> Complex<Pixel> {
        Complex { re: scaled(pixel, self.steady_state.re), im: scaled(pixel, self.steady_state.im) }
    }

    /// `pixel` + `decay`·`state`.
    #[inline(always)]
    fn advance(&self, state: Complex<Pixel>, pixel: Pixel) -> Complex<Pixel> {
        Complex {
            re: add_scaled(add_scaled(pixel, state.im, -self.decay.im), state.re, self.decay.re),
            im: add_scaled(scaled(state.re, self.decay.im), state.im, self.decay.re),
        }
    }

    /// `sum` plus the real part of `weight`·`state`.
    #[inline(always)]
    fn add_response(&self, sum: Pixel, state: Complex<Pixel>) -> Pixel {
        add_scaled(add_scaled(sum, state.re, self.weight.re), state.im, -self.weight.im)
    }
}

/// A Gaussian with a gain of 1, at a fixed cost for each pixel.
pub(crate) struct RecursiveGaussian {
    poles: [Pole; 2],
    pub(crate) radius: usize,
}

impl RecursiveGaussian {
    pub(crate) fn new(deviation: f32) -> Self {
        debug_assert!(deviation > 0.0);
        let mut poles = WAVES.map(|wave| Pole::new(wave, deviation));
        let gain: f32 = poles.iter().map(Pole::gain).sum();
        for pole in &mut poles {
            pole.weight.re /= gain;
            pole.weight.im /= gain;
        }
        Self { poles, radius: radius(deviation) }
    }

    /// Sets `row` to the middle of `line`, blurred.
    pub(crate) fn apply(&self, line: &[Pixel], row: &mut [Pixel]) {
        debug_assert_eq!(line.len(), row.len() + 2 * self.radius);
        let centre = self.poles[0].weight.re + self.poles[1].weight.re;
        row.iter_mut().zip(&line[self.radius..]).for_each(|(sum, pixel)| *sum = scaled(*pixel, -centre));
        add_pass(&self.poles, line.iter(), self.radius, row.iter_mut());
        add_pass(&self.poles, line.iter().rev(), self.radius, row.iter_mut().rev());
    }
}

/// Adds one half of the bell to `row`, which starts `radius` pixels into `line`.
fn add_pass<'a>(
    poles: &[Pole; 2],
    line: impl Iterator<Item = &'a Pixel>,
    radius: usize,
    row: impl Iterator<Item = &'a mut Pixel>,
) {
    let mut line = line.map(|pixel| add_scaled(*pixel, [1.0; 4], SUBNORMAL_GUARD)).peekable();
    let first = line.peek().copied().unwrap_or_default();
    let mut states = [poles[0].start(first), poles[1].start(first)];
    let mut step = |pixel: Pixel| {
        let mut sum = [0.0; 4];
        for (pole, state) in poles.iter().zip(&mut states) {
            *state = pole.advance(*state, pixel);
            sum = pole.add_response(sum, *state);
        }
        sum
    };
    line.by_ref().take(radius).for_each(|pixel| _ = step(pixel));
    row.zip(line).for_each(|(sum, pixel)| *sum = add_scaled(*sum, step(pixel), 1.0));
}

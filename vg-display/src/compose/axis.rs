//! Which pixels of an image make up each pixel of the screen, along one axis.
//!
//! A screen pixel is the mean of the image over a box around the place of its centre. The box is as wide as the screen
//! pixel, and at least as wide as an image pixel. That is linear interpolation when enlarging, and the mean by area
//! when shrinking.
//!
//! ```text
//!    image    │   0   │   1   │   2   │   3   │
//!    box           ├──────────────┤               weights: 0.2, 0.53, 0.27
//! ```

use crate::error::Result;
use std::ops::Range;
use vg_image::geom::memory::room_for;

/// What each screen pixel's weights add up to. A channel times this still fits half a word.
const WHOLE: f64 = 256.0;

/// How an axis of the image lies on one of the screen.
pub(super) struct Stretch {
    /// The start and the length of the crop.
    pub(super) source: (f64, f64),
    /// The start and the length of the destination.
    pub(super) destination: (i32, u32),
    pub(super) is_reversed: bool,
}

pub(super) struct Axis {
    /// For each screen pixel, the first image pixel and where the weights of that and the next ones are.
    taps: Vec<(usize, Range<usize>)>,
    weights: Vec<u32>,
    /// The image pixels that are used at all.
    pub(super) used: Range<usize>,
}

impl Axis {
    /// For the screen pixels in `visible`, which are not none.
    pub(super) fn new(stretch: &Stretch, visible: Range<usize>) -> Result<Self> {
        let (start, length) = stretch.source;
        let step = length / f64::from(stretch.destination.1);
        let reach = step.max(1.0) / 2.0;
        // Pixels outside the crop are never mixed in. Rounding must not take its end past the image's.
        let lowest = start.floor();
        let highest = (start + length - 1e-9).ceil().max(lowest + 1.0);

        // The boxes cover the crop once, and each may also cut two pixels.
        let most_weights = (highest - lowest) as usize + 2 * visible.len();
        let mut axis = Self { taps: room_for(visible.len())?, weights: room_for(most_weights)?, used: 0..0 };
        for pixel in visible {
            let along = (pixel as f64 + 0.5 - f64::from(stretch.destination.0)) * step;
            let centre = start + if stretch.is_reversed { length - along } else { along };
            axis.push_box((centre - reach).max(lowest), (centre + reach).min(highest));
        }
        let firsts = axis.taps.iter().map(|(first, _)| *first);
        let ends = axis.taps.iter().map(|(first, weights)| first + weights.len());
        axis.used = firsts.min().unwrap_or(0)..ends.max().unwrap_or(0);
        Ok(axis)
    }

    fn push_box(&mut self, low: f64, high: f64) {
        debug_assert!(low < high);
        // Rounding the running sum, and not each weight, makes them add up exactly.
        let sum_up_to = |edge: usize| (((edge as f64).clamp(low, high) - low) / (high - low) * WHOLE).round() as u32;
        let pixels = low as usize..high.ceil() as usize;
        let start = self.weights.len();
        self.weights.extend(pixels.clone().map(|pixel| sum_up_to(pixel + 1) - sum_up_to(pixel)));
        self.taps.push((pixels.start, start..self.weights.len()));
    }

    /// The first image pixel of a visible screen pixel, and the weights of that and the next ones.
    #[inline]
    pub(super) fn taps(&self, index: usize) -> (usize, &[u32]) {
        let (first, weights) = &self.taps[index];
        (*first, &self.weights[weights.clone()])
    }

    /// Whether the used pixels go to the screen one for one, in order.
    pub(super) fn is_copy(&self) -> bool {
        let is_next =
            |(pixel, (first, weights)): (usize, &(usize, Range<usize>))| *first == pixel && weights.len() == 1;
        (self.used.start..).zip(&self.taps).all(is_next)
    }
}

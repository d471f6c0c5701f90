//! How far a rendering may lie from its reference.
//!
//! The oracle's ranges are taken relative to its own exact picture, and laid around the committed reference. So it is
//! the file that a rendering is held to, and a change in the oracle cannot move the target unseen.

use crate::error::Result;
use crate::oracle::{self, precision::Precision};
use crate::picture::Picture;
use crate::references;
use crate::rgba::{FULL, Rgba, to_bytes};
use crate::scene::{SIDE, Scene};
use std::array::from_fn;
use vg_api::Quality;

/// The tolerance everywhere, out of 255. At edges it comes on top of what the quality allows.
const ROUNDING: f64 = 2.0;

/// A scene's reference, with the range that one quality allows around each of its pixels.
#[derive(Clone, Debug)]
pub struct Expectation {
    reference: Picture,
    /// The least and the most by which each channel may exceed the reference, before rounding.
    allowed: Vec<[Rgba; 2]>,
}

/// A rendering that is out of tolerance.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub(crate) expected: Picture,
    pub(crate) actual: Picture,
    /// Red where the tolerance is broken, and elsewhere the difference in grey.
    pub(crate) difference: Picture,
    summary: String,
}

impl std::fmt::Display for Mismatch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.summary)
    }
}

/// The error in a pixel's worst channel, out of 255.
#[derive(Clone, Copy, Default)]
struct PixelError {
    from_reference: f64,
    beyond_range: f64,
}

impl PixelError {
    fn is_out_of_tolerance(self) -> bool {
        self.beyond_range.round() > ROUNDING
    }

    /// Its colour in [`Mismatch::difference`].
    fn color(self) -> [u8; 4] {
        let grey = self.from_reference as u8;
        if self.is_out_of_tolerance() { [255, 0, 0, 255] } else { [grey, grey, grey, 255] }
    }
}

impl Expectation {
    /// Loads the reference. `edge_samples` is as in [`crate::Executor`].
    pub fn new(scene: &Scene, quality: Quality, edge_samples: Option<u32>) -> Result<Self> {
        let exact = oracle::exact(scene);
        let ranges = oracle::render(scene, Precision::of(quality, edge_samples));
        let relative = |(range, exact): ([Rgba; 2], &Rgba)| range.map(|end| from_fn(|c| end[c] - exact[c]));
        let allowed = ranges.into_iter().zip(exact).map(relative).collect();
        Ok(Self { reference: references::load(scene)?, allowed })
    }

    fn error(&self, actual: &Picture, index: usize) -> PixelError {
        let actual = actual.value(index);
        let expected = self.reference.value(index);
        let [low, high] = self.allowed[index];
        let mut error = PixelError::default();
        for c in 0..4 {
            let excess = actual[c] - expected[c];
            let beyond_range = (excess - high[c]).max(low[c] - excess);
            error.from_reference = error.from_reference.max(excess.abs() * FULL);
            error.beyond_range = error.beyond_range.max(beyond_range * FULL);
        }
        error
    }

    /// `None` if `actual` is within tolerance.
    pub fn judge(&self, actual: &Picture) -> Option<Mismatch> {
        let errors: Vec<_> = (0..SIDE * SIDE).map(|index| self.error(actual, index)).collect();
        let wrong: Vec<_> = (0..errors.len()).filter(|&index| errors[index].is_out_of_tolerance()).collect();
        let &worst = wrong.iter().max_by(|&&a, &&b| errors[a].beyond_range.total_cmp(&errors[b].beyond_range))?;
        let summary = format!(
            "{} pixels are out of tolerance; ({}, {}) is {:?} for {:?}, {:.0} beyond its range",
            wrong.len(),
            worst % SIDE,
            worst / SIDE,
            to_bytes(actual.value(worst)),
            to_bytes(self.reference.value(worst)),
            errors[worst].beyond_range,
        );
        let difference = Picture::from_fn(SIDE, SIDE, |x, y| errors[y * SIDE + x].color());
        Some(Mismatch { expected: self.reference.clone(), actual: actual.clone(), difference, summary })
    }
}

//! How far a rendering may lie from its reference.

use crate::oracle::{self, Precision, Rgba};
use crate::scene::SIDE;
use crate::{Picture, Result, Scene, references};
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

impl Expectation {
    /// Loads the reference. `edge_samples` is as in [`crate::Executor`].
    pub fn new(scene: &Scene, quality: Quality, edge_samples: Option<u32>) -> Result<Self> {
        let exact = oracle::exact(scene);
        let ranges = oracle::render(scene, Precision::of(quality, edge_samples));
        let relative = |(range, exact): ([Rgba; 2], &Rgba)| range.map(|end| from_fn(|c| end[c] - exact[c]));
        Ok(Self { reference: references::load(scene)?, allowed: ranges.into_iter().zip(exact).map(relative).collect() })
    }

    /// By how much a pixel differs from the reference and from its allowed range, out of 255.
    fn errors(&self, actual: &Picture, index: usize) -> (f64, f64) {
        let (actual, expected, [low, high]) = (actual.value(index), self.reference.value(index), self.allowed[index]);
        (0..4).fold((0.0, 0.0), |(plain, beyond), c| {
            let error = actual[c] - expected[c];
            (plain.max(error.abs() * 255.0), beyond.max((error - high[c]).max(low[c] - error) * 255.0))
        })
    }

    /// `None` if `actual` is within tolerance.
    pub fn judge(&self, actual: &Picture) -> Option<Mismatch> {
        let errors: Vec<_> = (0..SIDE * SIDE).map(|index| self.errors(actual, index)).collect();
        let is_wrong = |index: &usize| errors[*index].1.round() > ROUNDING;
        let wrong: Vec<_> = (0..errors.len()).filter(is_wrong).collect();
        let &worst = wrong.iter().max_by(|&&a, &&b| errors[a].1.total_cmp(&errors[b].1))?;
        let summary = format!(
            "{} pixels are out of tolerance; ({}, {}) is {:?} for {:?}, {:.0} beyond its range",
            wrong.len(),
            worst % SIDE,
            worst / SIDE,
            actual.value(worst).map(|v| (v * 255.0).round() as u8),
            self.reference.value(worst).map(|v| (v * 255.0).round() as u8),
            errors[worst].1,
        );
        let difference = Picture::from_fn(SIDE, SIDE, |x, y| {
            let grey = errors[y * SIDE + x].0 as u8;
            if is_wrong(&(y * SIDE + x)) { [255, 0, 0, 255] } else { [grey, grey, grey, 255] }
        });
        Some(Mismatch { expected: self.reference.clone(), actual: actual.clone(), difference, summary })
    }
}

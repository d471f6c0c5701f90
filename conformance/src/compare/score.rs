//! One entrant's errors, summed over the cases.

use crate::picture::Picture;
use crate::rgba::FULL;
use std::time::Duration;

/// Pixels along each side of the pictures of a worst case.
const CROP: usize = 80;

/// How one entrant did on the whole corpus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Score {
    /// The name that it was entered with.
    pub name: String,
    /// Its quickest pass.
    pub time: Duration,
    /// The lines of a flattener or stroker, or the bytes of a rasterizer's tiles.
    pub size: usize,
    /// The largest error in any pixel, out of 255.
    pub worst_error: f64,
    /// The case that holds that pixel; of several, the one with the most error in all.
    pub worst_case: String,
    /// Over all pixels of all cases.
    total_error: f64,
    edge_pixels: usize,
    /// Over all pixels of the worst case.
    worst_total: f64,
    /// Expected, actual and difference, around the worst pixel.
    pub(super) pictures: Option<[Picture; 3]>,
}

impl Score {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            time: Duration::MAX,
            size: 0,
            worst_error: 0.0,
            worst_case: String::new(),
            total_error: 0.0,
            edge_pixels: 0,
            worst_total: 0.0,
            pictures: None,
        }
    }

    /// All error, out of 255, over the number of pixels that the oracle finds partly covered.
    pub fn mean_error(&self) -> f64 {
        self.total_error / self.edge_pixels.max(1) as f64
    }

    /// Counts one case, whose coverage is out of 255 and in rows of `width`.
    pub(super) fn add(&mut self, case: &str, size: usize, width: usize, expected: &[f64], actual: &[f64]) {
        debug_assert_eq!(expected.len(), actual.len());
        let errors: Vec<_> = expected.iter().zip(actual).map(|(expected, actual)| (expected - actual).abs()).collect();
        let total: f64 = errors.iter().sum();
        self.size += size;
        self.total_error += total;
        self.edge_pixels += expected.iter().filter(|&&coverage| 0.0 < coverage && coverage < FULL).count();
        let Some((at, &worst)) = errors.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)) else { return };
        if (worst, total) > (self.worst_error, self.worst_total) {
            self.worst_error = worst;
            self.worst_total = total;
            self.worst_case = case.into();
            self.pictures = Some([expected, actual, &errors].map(|values| crop(values, width, at)));
        }
    }

    pub(super) fn milliseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e3
    }
}

/// A grey picture of the values around the one at index `center`, and black where there are none.
fn crop(values: &[f64], width: usize, center: usize) -> Picture {
    let value = |x: usize, y: usize| {
        let column = (center % width + x).checked_sub(CROP / 2).filter(|&column| column < width)?;
        let row = (center / width + y).checked_sub(CROP / 2)?;
        values.get(row * width + column)
    };
    Picture::from_fn(CROP, CROP, |x, y| {
        let grey = value(x, y).map_or(0, |value| value.round() as u8);
        [grey, grey, grey, 255]
    })
}

//! Knuth's MMIX linear congruential generator, which gives the same numbers on every run and platform.

const MULTIPLIER: u64 = 6364136223846793005;
const INCREMENT: u64 = 1442695040888963407;

/// The state, which starts as the seed.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    /// The next number from 0 to 1.
    pub(crate) fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);
        self.0 as f64 / u64::MAX as f64
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.share()
    }
}

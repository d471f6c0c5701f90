//! Path effects as values, which can be combined. They join those of `vg-geom` with the dashes of `vg-stroke`.

use crate::error::Result;
use crate::{Dash, Error, MAX_DEPTH, Path};
use vg_geom::MAX_SEGMENTS;
use vg_geom::effects::{StampStyle, jitter, round_corners, stamp};

/// Changes a path before it is filled or stroked. See [`vg_geom::effects`] for what each does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum PathEffect {
    /// Keeps only the dashes.
    Dash(Dash),
    /// Rounds the corners between lines.
    RoundCorners { radius: f64 },
    /// Chops the path up and shakes it.
    Jitter { spacing: f64, deviation: f64, seed: u64 },
    /// Repeats a shape along the path.
    Stamp { shape: Path, advance: f64, phase: f64, style: StampStyle },
    /// Each effect on the result of the one before.
    Compose(Vec<PathEffect>),
    /// Each effect on the original, with all results in one path.
    Sum(Vec<PathEffect>),
}

impl PathEffect {
    /// The changed path.
    pub fn apply(&self, path: &Path) -> Result<Path> {
        if path.is_finite() { self.apply_at(path, 0) } else { Err(Error::NotFinite) }
    }

    /// `depth` counts the effects that hold this one.
    fn apply_at(&self, path: &Path, depth: usize) -> Result<Path> {
        if depth > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        let out = match self {
            Self::Dash(dash) => vg_stroke::dash(path, dash)?,
            Self::RoundCorners { radius } => round_corners(path, *radius)?,
            Self::Jitter { spacing, deviation, seed } => jitter(path, *spacing, *deviation, *seed)?,
            Self::Stamp { shape, advance, phase, style } => stamp(path, shape, *advance, *phase, *style)?,
            Self::Compose(effects) => {
                let mut composed = path.clone();
                for effect in effects {
                    composed = effect.apply_at(&composed, depth + 1)?;
                }
                composed
            }
            Self::Sum(effects) => {
                let mut sum = Path::new();
                for effect in effects {
                    sum.extend(&effect.apply_at(path, depth + 1)?);
                    check_length(&sum)?;
                }
                sum
            }
        };
        check_length(&out)?;
        Ok(out)
    }
}

fn check_length(path: &Path) -> Result {
    if path.len() > MAX_SEGMENTS { Err(Error::TooManySegments) } else { Ok(()) }
}

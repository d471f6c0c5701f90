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
                effects.iter().try_fold(path.clone(), |path, effect| effect.apply_at(&path, depth + 1))?
            }
            Self::Sum(effects) => effects.iter().try_fold(Path::new(), |mut sum, effect| {
                sum.extend(&effect.apply_at(path, depth + 1)?);
                if sum.len() > MAX_SEGMENTS { Err(Error::TooManySegments) } else { Ok(sum) }
            })?,
        };
        if out.len() > MAX_SEGMENTS { Err(Error::TooManySegments) } else { Ok(out) }
    }
}

//! Which parts of an image have changed since a copy of it was made.

use vg_api::PixelRect;

/// The most changes that are told apart.
const MOST_AREAS: usize = 32;

/// A state of an image. Later ones are greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Version(u64);

#[derive(Default)]
pub(super) struct Changes {
    current: Version,
    /// The last that was handed out. Changes after it may be merged, as no copy can tell them apart.
    copied: Option<Version>,
    /// Changes up to this one are not listed.
    forgotten: Version,
    /// Each with the last version that changed it.
    areas: Vec<(Version, PixelRect)>,
}

impl Changes {
    /// The current version, for a copy that is being made.
    pub(super) fn version(&mut self) -> Version {
        *self.copied.insert(self.current)
    }

    pub(super) fn note(&mut self, area: PixelRect) {
        self.current.0 += 1;
        let Some(copied) = self.copied else { return };
        if self.areas.len() < MOST_AREAS && self.areas.try_reserve(1).is_ok() {
            return self.areas.push((self.current, area));
        }
        let oldest =
            self.areas.iter_mut().filter(|(version, _)| *version <= copied).min_by_key(|(version, _)| version.0);
        if let Some(oldest) = oldest {
            self.forgotten = oldest.0;
            *oldest = (self.current, area);
        } else if let Some(nearest) = self.areas.iter_mut().min_by_key(|(_, own)| own.union(&area).area() - own.area())
        {
            *nearest = (self.current, nearest.1.union(&area));
        } else {
            self.forgotten = self.current;
        }
    }

    /// Rectangles that hold all of `within` that has changed since `version`. They may overlap.
    pub(super) fn since(&self, version: Version, within: PixelRect) -> impl Iterator<Item = PixelRect> + Clone {
        let newer = self.areas.iter().filter(move |(own, _)| *own > version);
        let listed = newer.filter_map(move |(_, area)| area.intersection(&within));
        // Overlaps must not make the parts more work than the whole.
        let is_whole = version < self.forgotten
            || listed.clone().map(|area| i64::from(area.area())).sum::<i64>() >= within.area().into();
        listed.filter(move |_| !is_whole).chain(is_whole.then_some(within))
    }
}

//! Recognises paths that a program builds again and again with the same data.
//!
//! The executors keep their work by a shape's id. So once a path recurs, a copy of it is kept, and is drawn in place of
//! each later one that equals it. A fingerprint only finds that copy; all points are then compared.
//!
//! Most new paths never recur, and must cost next to nothing. At first they are only noted, by 16 bits of their
//! fingerprint, in a table that stays in the cache.

use super::Shape;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use vg_geom::memory::{self, Fallible};

/// The most bytes that the copies take.
const BUDGET: usize = 12 << 20;

/// A copy that has not been used for this many frames may be dropped.
const MOST_IDLE_FRAMES: u32 = 8;

/// A shorter path, such as a lone line, is outlined in less time than its outline is found.
const FEWEST_SEGMENTS: usize = 3;

/// Keeping a path and its outline costs what several later draws save. A path that recurs in another frame is likely to
/// stay, but one that only occurs often in one frame may be gone in the next. So each such draw scores 1, and the first
/// in a frame more.
const SCORE_OF_ANOTHER_FRAME: u8 = 4;
const SCORE_TO_KEEP: u8 = 8;

/// After this many paths in a row that were new, only one fingerprint in [`SPOT_CHECKS`] is looked up, until one is
/// known or the frame ends.
const MOST_NEW_IN_A_ROW: u32 = 64;
const SPOT_CHECKS: u64 = 16;

/// The table has room for twice the commands of a list.
const SETS: usize = 1 << 12;
const SIGHTINGS_IN_A_SET: usize = 8;

/// A path that was drawn lately.
#[derive(Clone, Copy, Default)]
struct Sighting {
    /// The highest bits of its fingerprint.
    tag: u16,
    /// The lowest bits of the last frame that drew it.
    frame: u8,
    score: u8,
}

struct Kept {
    shape: Shape,
    /// The last frame that used it.
    used: u32,
}

impl Kept {
    /// With its share of the map.
    fn memory(&self) -> usize {
        self.shape.memory() + 2 * size_of::<(u64, Self)>()
    }
}

#[derive(Default)]
pub(crate) struct RecurringShapes {
    /// Each set has the newest first.
    seen: Vec<[Sighting; SIGHTINGS_IN_A_SET]>,
    new_in_a_row: u32,
    kept: FxHashMap<u64, Kept>,
    bytes: usize,
    /// A context that draws only one has nothing to gain.
    frame: u32,
}

/// Takes the same time for any shape, and tells most of them apart.
#[inline]
fn fingerprint(shape: &Shape) -> u64 {
    let mut hasher = FxHasher::default();
    let hull = shape.0.hull;
    [hull.x0, hull.y0, hull.x1, hull.y1].into_iter().for_each(|value| value.to_bits().hash(&mut hasher));
    shape.0.segments.hash(&mut hasher);
    for element in shape.path().elements().take(2) {
        element.map(|point| {
            (point.x.to_bits() ^ point.y.to_bits().rotate_left(17)).hash(&mut hasher);
            point
        });
    }
    // A float's low bits are often zero, so the well mixed high half is folded onto the other.
    let hash = hasher.finish().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ (hash >> 32)
}

impl RecurringShapes {
    /// A kept shape that equals `shape`, which is being filled or else stroked for the first time.
    #[inline]
    pub(crate) fn find(&mut self, shape: &Shape, is_stroke: bool) -> Option<&Shape> {
        if self.frame == 0 || shape.segments() < FEWEST_SEGMENTS {
            return None;
        }
        let fingerprint = fingerprint(shape);
        // These bits choose neither the set nor the tag.
        if self.new_in_a_row >= MOST_NEW_IN_A_ROW && !(fingerprint >> 32).is_multiple_of(SPOT_CHECKS) {
            return None;
        }
        // A fill and then a stroke is still a path that is drawn once.
        if !self.note(fingerprint ^ u64::from(is_stroke)).ok()? {
            return None;
        }
        self.get_or_keep(fingerprint, shape)
    }

    /// Notes a fingerprint, and tells whether it has been noted often enough for its path to be kept.
    #[inline]
    fn note(&mut self, fingerprint: u64) -> Fallible<bool> {
        if self.seen.is_empty() {
            self.seen = memory::collect(std::iter::repeat_n(Default::default(), SETS))?;
        }
        let set = &mut self.seen[fingerprint as usize % SETS];
        let tag = (fingerprint >> 48) as u16;
        let frame = self.frame as u8;
        let Some(sighting) = set.iter_mut().find(|sighting| sighting.tag == tag) else {
            self.new_in_a_row = self.new_in_a_row.saturating_add(1);
            set.copy_within(..SIGHTINGS_IN_A_SET - 1, 1);
            set[0] = Sighting { tag, frame, score: 0 };
            return Ok(false);
        };
        self.new_in_a_row = 0;
        let gain = if sighting.frame == frame { 1 } else { SCORE_OF_ANOTHER_FRAME };
        *sighting = Sighting { tag, frame, score: sighting.score.saturating_add(gain) };
        Ok(sighting.score >= SCORE_TO_KEEP)
    }

    fn get_or_keep(&mut self, fingerprint: u64, shape: &Shape) -> Option<&Shape> {
        use std::collections::hash_map::Entry;
        let has_room = self.bytes + shape.memory() <= BUDGET;
        let frame = self.frame;
        let copy = || Some(Kept { shape: shape.try_copy().ok()?, used: frame });
        self.kept.try_reserve(1).ok()?;
        let kept = match self.kept.entry(fingerprint) {
            Entry::Occupied(entry) if entry.get().shape.path() == shape.path() => entry.into_mut(),
            // A path that changes without changing its fingerprint must not be copied in every frame.
            Entry::Occupied(entry) if has_room && frame.wrapping_sub(entry.get().used) > MOST_IDLE_FRAMES => {
                let kept = entry.into_mut();
                self.bytes -= std::mem::replace(kept, copy()?).memory();
                self.bytes += kept.memory();
                kept
            }
            Entry::Vacant(entry) if has_room => {
                let kept = entry.insert(copy()?);
                self.bytes += kept.memory();
                kept
            }
            _ => return None,
        };
        kept.used = frame;
        Some(&kept.shape)
    }

    /// Ages the copies, and drops the idle ones if room is short.
    pub(crate) fn end_frame(&mut self) {
        self.frame = self.frame.wrapping_add(1);
        self.new_in_a_row = 0;
        if self.bytes > BUDGET / 2 && self.frame.is_multiple_of(MOST_IDLE_FRAMES) {
            self.kept.retain(|_, kept| self.frame.wrapping_sub(kept.used) <= MOST_IDLE_FRAMES);
            self.bytes = self.kept.values().map(Kept::memory).sum();
        }
    }
}

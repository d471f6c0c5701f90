//! Outlines of retained shapes, kept from frame to frame.
//!
//! An antialiased shape is flattened in a space of its own: centred, and scaled by the next half power of two above
//! the scale of its transform. The rasterizer applies the rest of the transform. That is done whether or not the
//! result is kept, so the cache never changes a pixel, and one entry serves every move, turn and slight zoom.

use crate::{Coverage, FillRule, Stroke};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use vg_geom::Outline;

/// The most bytes that the cache holds.
const BUDGET: usize = 20 << 20;

/// A full cache is emptied, to let go of shapes that are no longer drawn, only after this many lists. A scene that
/// is too large for it thus keeps most of its hits.
const PATIENCE: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    shape: u64,
    stroke: u64,
    /// Twice the binary logarithm of the scale.
    level: i16,
    rule: FillRule,
    coverage: Coverage,
}

impl Key {
    #[inline]
    pub(super) fn new(shape: u64, stroke: Option<&Stroke>, level: i16, rule: FillRule, coverage: Coverage) -> Self {
        let mut hasher = FxHasher::default();
        if let Some(Stroke { width, cap, join, miter_limit, dash, .. }) = stroke {
            (width.to_bits(), cap, join, miter_limit.to_bits()).hash(&mut hasher);
            dash.iter()
                .flat_map(|dash| dash.pattern.iter().chain([&dash.phase]))
                .for_each(|v| v.to_bits().hash(&mut hasher));
        }
        Self { shape, stroke: hasher.finish(), level, rule, coverage }
    }
}

pub(super) struct Entry {
    pub(super) outline: Outline,
    /// What is left for the rasterizer to do: signed area, once overlaps are removed.
    pub(super) coverage: Coverage,
    /// The key holds only its hash.
    pub(super) stroke: Option<Box<Stroke>>,
}

/// What one worker learned during a list, while the cache was shared and could not change.
#[derive(Default)]
pub(super) struct Findings {
    entries: Vec<(Key, Entry)>,
    /// The bytes that it may still add.
    room: usize,
    added: usize,
    turned_away: usize,
    pub(super) hits: usize,
}

impl Findings {
    pub(super) fn allow(&mut self, room: usize) {
        self.room = room;
    }

    pub(super) fn offer(&mut self, key: Key, outline: &Outline, coverage: Coverage, stroke: Option<&Stroke>) {
        let dashes = stroke.and_then(|stroke| stroke.dash.as_ref()).map_or(0, |dash| size_of_val(&*dash.pattern));
        let bytes = outline.coordinates()[0].len() * 8 + dashes + 2 * size_of::<(Key, Entry)>() + 96;
        if bytes <= self.room {
            (self.room, self.added) = (self.room - bytes, self.added + bytes);
            self.entries
                .push((key, Entry { outline: outline.clone(), coverage, stroke: stroke.cloned().map(Box::new) }));
        } else {
            self.turned_away += usize::from(bytes < BUDGET / 8);
        }
    }
}

#[derive(Default)]
pub(super) struct OutlineCache {
    entries: FxHashMap<Key, Entry>,
    bytes: usize,
    hits: usize,
    turned_away: usize,
    /// Lists in a row during which the cache was full and of little use.
    poor_lists: u32,
}

impl OutlineCache {
    #[inline]
    pub(super) fn get(&self, key: &Key, stroke: Option<&Stroke>) -> Option<&Entry> {
        self.entries.get(key).filter(|entry| entry.stroke.as_deref() == stroke)
    }

    pub(super) fn room(&self) -> usize {
        BUDGET - self.bytes
    }

    pub(super) fn absorb(&mut self, findings: &mut Findings) {
        self.entries.extend(findings.entries.drain(..));
        self.bytes += std::mem::take(&mut findings.added);
        self.hits += std::mem::take(&mut findings.hits);
        self.turned_away += std::mem::take(&mut findings.turned_away);
    }

    pub(super) fn end_list(&mut self) {
        // A cache whose entries were mostly used in this list is as good as its size allows.
        let poor = self.turned_away > 0 && self.hits * 2 < self.entries.len();
        (self.poor_lists, self.hits, self.turned_away) = (if poor { self.poor_lists + 1 } else { 0 }, 0, 0);
        if self.poor_lists >= PATIENCE {
            self.entries.clear();
            (self.bytes, self.poor_lists) = (0, 0);
        }
    }
}

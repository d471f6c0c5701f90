//! Outlines of retained shapes, kept from frame to frame.
//!
//! An antialiased shape is flattened in a space of its own: centred, and scaled by the next half power of two above
//! the scale of its transform. The rasterizer applies the rest of the transform. That is done whether or not the
//! result is kept, so the cache never changes a pixel, and one entry serves every move, turn and slight zoom.

use crate::{Coverage, SimdLevel, Stroke};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use vg_geom::{Outline, memory};
use vg_raster::Rasterizer;

/// The most bytes that the cache holds.
const BUDGET: usize = 20 << 20;

/// When the cache is nearly full, entries that have not been used for this many frames are dropped. Younger ones stay,
/// so a scene that is too large for the cache keeps the part that fits.
const MOST_IDLE_FRAMES: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    shape: u64,
    stroke: u64,
    /// Twice the binary logarithm of the scale.
    level: i16,
    coverage: Coverage,
}

impl Key {
    #[inline]
    pub(super) fn new(shape: u64, stroke: Option<&Stroke>, level: i16, coverage: Coverage) -> Self {
        let mut hasher = FxHasher::default();
        if let Some(Stroke { width, cap, join, miter_limit, dash, .. }) = stroke {
            (width.to_bits(), cap, join, miter_limit.to_bits()).hash(&mut hasher);
            dash.iter()
                .flat_map(|dash| dash.pattern.iter().chain([&dash.phase]))
                .for_each(|v| v.to_bits().hash(&mut hasher));
        }
        Self { shape, stroke: hasher.finish(), level, coverage }
    }
}

struct Entry {
    outline: Outline,
    /// What the rasterizer must find: signed area, where that is known to be the true area.
    coverage: Coverage,
    /// One, or none for a fill: unlike a box, a list can fail to be allocated. The key holds only its hash.
    stroke: Box<[Stroke]>,
    /// The last frame that used it.
    used: AtomicU32,
}

/// The bytes that an entry takes, with its share of the table.
fn size(outline: &Outline, stroke: Option<&Stroke>) -> usize {
    let dashes = stroke.and_then(|stroke| stroke.dash.as_ref()).map_or(0, |dash| size_of_val(&*dash.pattern));
    outline.coordinates().map_or(0, |points| 2 * size_of_val(points.xs)) + dashes + 2 * size_of::<(Key, Entry)>() + 96
}

#[derive(Default)]
struct Entries(FxHashMap<Key, Entry>);

impl Entries {
    #[inline]
    fn get(&self, key: &Key, stroke: Option<&Stroke>) -> Option<&Entry> {
        self.0.get(key).filter(|entry| entry.stroke.first() == stroke)
    }
}

/// Entries that one worker made during a list, while the cache was shared and could not change. They serve its later
/// draws of that list, such as those of a glyph that occurs many times.
pub(super) struct NewEntries {
    /// Finds out which outlines are simple.
    rasterizer: Rasterizer,
    entries: Entries,
    /// The bytes that it may still add.
    room: usize,
}

impl NewEntries {
    pub(super) fn new(simd: SimdLevel) -> Self {
        Self { rasterizer: Rasterizer::with_simd(simd), entries: Entries::default(), room: 0 }
    }

    pub(super) fn allow(&mut self, room: usize) {
        self.room = room;
    }

    #[inline]
    pub(super) fn get(&self, key: &Key, stroke: Option<&Stroke>) -> Option<(&Outline, Coverage)> {
        self.entries.get(key, stroke).map(|entry| (&entry.outline, entry.coverage))
    }

    pub(super) fn offer(&mut self, key: Key, outline: &Outline, stroke: Option<&Stroke>) {
        if let Some(left) = self.room.checked_sub(size(outline, stroke)) {
            self.room = left;
            let is_simple = key.coverage == Coverage::TrueArea && self.rasterizer.is_simple(outline);
            let coverage = if is_simple { Coverage::SignedArea } else { key.coverage };
            // An entry for which there was no memory is just not kept.
            let Ok(stroke) = memory::collect(stroke.cloned()) else { return };
            let entry = Entry { outline: outline.clone(), coverage, stroke: stroke.into(), used: 0.into() };
            if !entry.outline.overflowed() && self.entries.0.try_reserve(1).is_ok() {
                self.entries.0.insert(key, entry);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct OutlineCache {
    entries: Entries,
    bytes: usize,
    frame: u32,
}

impl OutlineCache {
    #[inline]
    pub(super) fn get(&self, key: &Key, stroke: Option<&Stroke>) -> Option<(&Outline, Coverage)> {
        let entry = self.entries.get(key, stroke)?;
        if entry.used.load(Relaxed) != self.frame {
            entry.used.store(self.frame, Relaxed);
        }
        Some((&entry.outline, entry.coverage))
    }

    pub(super) fn room(&self) -> usize {
        BUDGET.saturating_sub(self.bytes)
    }

    pub(super) fn absorb(&mut self, new: &mut NewEntries) {
        // Taken and not drained, which would cost the size of the largest table so far in every later list.
        let Entries(new) = std::mem::take(&mut new.entries);
        if self.entries.0.try_reserve(new.len()).is_err() {
            return;
        }
        for (key, entry) in new {
            self.bytes += size(&entry.outline, entry.stroke.first());
            let replaced = self.entries.0.insert(key, Entry { used: self.frame.into(), ..entry });
            self.bytes -= replaced.map_or(0, |old| size(&old.outline, old.stroke.first()));
        }
    }

    /// Ages the entries. A frame is what a caller draws between two flushes, however many lists that takes.
    pub(super) fn end_frame(&mut self) {
        self.frame = self.frame.wrapping_add(1);
        if self.bytes > BUDGET / 4 * 3 && self.frame.is_multiple_of(MOST_IDLE_FRAMES / 2) {
            self.entries.0.retain(|_, entry| self.frame.wrapping_sub(*entry.used.get_mut()) <= MOST_IDLE_FRAMES);
            self.bytes = self.entries.0.values().map(|entry| size(&entry.outline, entry.stroke.first())).sum();
        }
    }
}

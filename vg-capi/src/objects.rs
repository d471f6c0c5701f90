//! The objects that contexts share, by handle.
//!
//! Handles come from one counter for the whole process, so a stale one, or one from a context that does not share,
//! finds nothing. An object outlives its handle for as long as something uses it.

use crate::context::{Fault, Result};
use crate::vg::{
    VG_INVALID_HANDLE, VGHandle,
    font::FontObject,
    image::ImageObject,
    paint::PaintObject,
    path::{PathObject, SparePaths},
};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use vg_api::MaskLayer;

pub(crate) type Group = Arc<Mutex<Objects>>;

struct Entry<T> {
    object: T,
    /// Whether the application still has the handle.
    named: bool,
    users: u32,
}

/// Keeps runs of 64 handles next to each other in the table. Programs mostly draw objects in the order in which they
/// made them, and memory that is read in order arrives in time.
#[derive(Default)]
struct HandleHasher(u64);

impl Hasher for HandleHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0 << 8 | u64::from(byte));
    }

    #[inline]
    fn write_u32(&mut self, handle: u32) {
        self.0 = handle.into();
    }

    #[inline]
    fn finish(&self) -> u64 {
        // The table takes its place from the low bits and its tag from the high ones.
        let scatter = |value: u64| value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        scatter(self.0) & !0xffff_ffff | (scatter(self.0 >> 6) >> 32) ^ (self.0 & 63)
    }
}

/// Objects by handle. They lie side by side in the order in which they were made, and the hash table holds only their
/// places, which keeps it small enough for the cache.
pub(crate) struct Table<T> {
    places: HashMap<VGHandle, u32, BuildHasherDefault<HandleHasher>>,
    entries: Vec<Option<Entry<T>>>,
    /// The places that hold no entry. It has room for all of them.
    vacant: Vec<u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { places: HashMap::default(), entries: Vec::new(), vacant: Vec::new() }
    }
}

impl<T> Table<T> {
    #[inline]
    fn place(&self, handle: VGHandle) -> Result<usize> {
        self.places.get(&handle).map(|&place| place as usize).ok_or(Fault::BadHandle)
    }

    #[inline]
    fn entry(&mut self, handle: VGHandle) -> Result<&mut Entry<T>> {
        let place = self.place(handle)?;
        self.entries[place].as_mut().ok_or(Fault::BadHandle)
    }

    #[inline]
    fn named_entry(&mut self, handle: VGHandle) -> Result<&mut Entry<T>> {
        self.entry(handle).and_then(|entry| if entry.named { Ok(entry) } else { Err(Fault::BadHandle) })
    }

    #[inline]
    fn insert(&mut self, handle: VGHandle, object: T) -> Result {
        self.places.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        if self.vacant.is_empty() {
            let room = self.entries.try_reserve(1).and(self.vacant.try_reserve(self.entries.len() + 1));
            room.map_err(|_| Fault::OutOfMemory)?;
        }
        let place = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.entries[place as usize] = Some(Entry { object, named: true, users: 0 });
        self.places.insert(handle, place);
        Ok(())
    }

    #[inline]
    fn remove(&mut self, handle: VGHandle) -> Option<T> {
        let place = self.places.remove(&handle)?;
        self.vacant.push(place);
        self.entries[place as usize].take().map(|entry| entry.object)
    }

    /// The object, if the application may name it.
    #[inline]
    pub(crate) fn get(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.named_entry(handle).map(|entry| &mut entry.object)
    }

    /// The object, if the application may name it, for reading.
    pub(crate) fn peek(&self, handle: VGHandle) -> Result<&T> {
        let entry = self.entries[self.place(handle)?].as_ref();
        entry.filter(|entry| entry.named).map(|entry| &entry.object).ok_or(Fault::BadHandle)
    }

    /// The object, even if only its users keep it alive.
    #[inline]
    pub(crate) fn held(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.entry(handle).map(|entry| &mut entry.object)
    }

    /// Two different objects, as by [`Self::held`].
    pub(crate) fn held_pair(&mut self, first: VGHandle, second: VGHandle) -> Result<[&mut T; 2]> {
        let places = [self.place(first)?, self.place(second)?];
        let Ok([Some(first), Some(second)]) = self.entries.get_disjoint_mut(places) else {
            return Err(Fault::BadHandle);
        };
        Ok([&mut first.object, &mut second.object])
    }

    pub(crate) fn users(&self, handle: VGHandle) -> u32 {
        self.place(handle).ok().and_then(|place| self.entries[place].as_ref()).map_or(0, |entry| entry.users)
    }

    #[inline]
    pub(crate) fn retain(&mut self, handle: VGHandle) {
        self.entry(handle).into_iter().for_each(|entry| entry.users += 1);
    }

    /// Drops a use, and hands the object over if that was the last thing to keep it.
    #[inline]
    pub(crate) fn release(&mut self, handle: VGHandle) -> Option<T> {
        let entry = self.entry(handle).ok()?;
        entry.users -= 1;
        if entry.named || entry.users > 0 { None } else { self.remove(handle) }
    }

    /// Takes the handle away, and hands the object over if nothing uses it.
    #[inline]
    pub(crate) fn destroy(&mut self, handle: VGHandle) -> Result<Option<T>> {
        let entry = self.named_entry(handle)?;
        entry.named = false;
        Ok(if entry.users > 0 { None } else { self.remove(handle) })
    }

    /// Takes the handle away and counts it as one more use, which the caller then releases.
    pub(crate) fn unname(&mut self, handle: VGHandle) -> Result {
        let entry = self.named_entry(handle)?;
        entry.named = false;
        entry.users += 1;
        Ok(())
    }
}

#[derive(Default)]
pub(crate) struct Objects {
    pub(crate) paths: Table<PathObject>,
    pub(crate) paints: Table<PaintObject>,
    pub(crate) images: Table<ImageObject>,
    pub(crate) masks: Table<MaskLayer>,
    pub(crate) fonts: Table<FontObject>,
    pub(crate) spare_paths: SparePaths,
}

impl Objects {
    /// Adds an object to the table that `table` picks, under a new handle.
    #[inline]
    pub(crate) fn create<T>(&mut self, table: fn(&mut Self) -> &mut Table<T>, object: T) -> Result<VGHandle> {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        // After four billion objects the counter comes round to handles that may still be in use.
        static MAY_WRAP: AtomicBool = AtomicBool::new(false);
        let mut handle = NEXT.fetch_add(1, Relaxed);
        if handle > u32::MAX / 2 {
            // Long before it does, so that every thread has heard by then.
            MAY_WRAP.store(true, Relaxed);
        }
        while MAY_WRAP.load(Relaxed) && (handle == VG_INVALID_HANDLE || self.knows(handle)) {
            handle = NEXT.fetch_add(1, Relaxed);
        }
        table(self).insert(handle, object)?;
        Ok(handle)
    }

    fn knows(&self, handle: VGHandle) -> bool {
        self.paths.places.contains_key(&handle)
            || self.paints.places.contains_key(&handle)
            || self.images.places.contains_key(&handle)
            || self.masks.places.contains_key(&handle)
            || self.fonts.places.contains_key(&handle)
    }

    #[inline]
    pub(crate) fn release_paint(&mut self, handle: VGHandle) {
        if let Some(paint) = self.paints.release(handle) {
            self.release_image(paint.pattern);
        }
    }

    pub(crate) fn release_image(&mut self, mut handle: VGHandle) {
        while let Some(image) = self.images.release(handle) {
            handle = image.parent;
        }
    }
}

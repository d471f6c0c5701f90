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
use std::collections::{HashMap, hash_map};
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

pub(crate) struct Table<T>(HashMap<VGHandle, Entry<T>, BuildHasherDefault<HandleHasher>>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T> Table<T> {
    /// The object, if the application may name it.
    #[inline]
    pub(crate) fn get(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.0.get_mut(&handle).filter(|entry| entry.named).map(|entry| &mut entry.object).ok_or(Fault::BadHandle)
    }

    /// The object, if the application may name it, for reading.
    pub(crate) fn peek(&self, handle: VGHandle) -> Result<&T> {
        self.0.get(&handle).filter(|entry| entry.named).map(|entry| &entry.object).ok_or(Fault::BadHandle)
    }

    /// The object, even if only its users keep it alive.
    #[inline]
    pub(crate) fn held(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.0.get_mut(&handle).map(|entry| &mut entry.object).ok_or(Fault::BadHandle)
    }

    /// Two different objects, as by [`Self::held`].
    pub(crate) fn held_pair(&mut self, first: VGHandle, second: VGHandle) -> Result<[&mut T; 2]> {
        let [Some(first), Some(second)] = self.0.get_disjoint_mut([&first, &second]) else {
            return Err(Fault::BadHandle);
        };
        Ok([&mut first.object, &mut second.object])
    }

    pub(crate) fn users(&self, handle: VGHandle) -> u32 {
        self.0.get(&handle).map_or(0, |entry| entry.users)
    }

    #[inline]
    pub(crate) fn retain(&mut self, handle: VGHandle) {
        self.0.get_mut(&handle).into_iter().for_each(|entry| entry.users += 1);
    }

    /// Drops a use, and hands the object over if that was the last thing to keep it.
    #[inline]
    pub(crate) fn release(&mut self, handle: VGHandle) -> Option<T> {
        let entry = self.0.get_mut(&handle)?;
        entry.users -= 1;
        if entry.named || entry.users > 0 { None } else { self.0.remove(&handle).map(|entry| entry.object) }
    }

    /// Takes the handle away, and hands the object over if nothing uses it.
    #[inline]
    pub(crate) fn destroy(&mut self, handle: VGHandle) -> Result<Option<T>> {
        match self.0.entry(handle) {
            hash_map::Entry::Occupied(mut entry) if entry.get().named => {
                entry.get_mut().named = false;
                Ok((entry.get().users == 0).then(|| entry.remove().object))
            }
            _ => Err(Fault::BadHandle),
        }
    }

    /// Takes the handle away and counts it as one more use, which the caller then releases.
    pub(crate) fn unname(&mut self, handle: VGHandle) -> Result {
        let entry = self.0.get_mut(&handle).filter(|entry| entry.named).ok_or(Fault::BadHandle)?;
        (entry.named, entry.users) = (false, entry.users + 1);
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
        let Table(entries) = table(self);
        entries.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        entries.insert(handle, Entry { object, named: true, users: 0 });
        Ok(handle)
    }

    fn knows(&self, handle: VGHandle) -> bool {
        self.paths.0.contains_key(&handle)
            || self.paints.0.contains_key(&handle)
            || self.images.0.contains_key(&handle)
            || self.masks.0.contains_key(&handle)
            || self.fonts.0.contains_key(&handle)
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

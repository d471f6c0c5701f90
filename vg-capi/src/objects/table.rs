//! A table of objects of one kind, with a count of the references to each.
//!
//! Destroying an object takes its handle away at once. The object itself goes with the last reference to it.

use crate::fault::{Fault, Result};
use crate::vg::constants::VGHandle;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

struct Entry<T> {
    object: T,
    /// Whether the application still has the handle.
    has_handle: bool,
    /// From contexts, surfaces and other objects. The handle is not counted.
    references: u32,
}

/// Keeps runs of 64 handles next to each other in the table. Programs mostly draw objects in the order in which they
/// made them, and memory that is read in order arrives in time.
#[derive(Default)]
struct HandleHasher(u64);

impl HandleHasher {
    /// The low bits of a handle, which number it within its run.
    const RUN_BITS: u32 = 6;
    /// 2⁶⁴ divided by the golden ratio, as in Fibonacci hashing. The high bits of a product with it are well mixed.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    const HIGH_HALF: u64 = !0 << 32;
}

impl Hasher for HandleHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0 << 8 | u64::from(byte);
        }
    }

    #[inline]
    fn write_u32(&mut self, handle: u32) {
        self.0 = handle.into();
    }

    #[inline]
    fn finish(&self) -> u64 {
        let handle = self.0;
        let run = handle >> Self::RUN_BITS;
        let within_run = handle & ((1 << Self::RUN_BITS) - 1);
        // The hash table takes its bucket from the low bits, and from the high ones a tag that tells neighbours apart.
        let bucket = (run.wrapping_mul(Self::MULTIPLIER) >> 32) ^ within_run;
        let tag = handle.wrapping_mul(Self::MULTIPLIER) & Self::HIGH_HALF;
        tag | bucket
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
    fn valid_entry(&mut self, handle: VGHandle) -> Result<&mut Entry<T>> {
        let entry = self.entry(handle)?;
        if entry.has_handle { Ok(entry) } else { Err(Fault::BadHandle) }
    }

    /// Whether `handle` is taken, if only by an object that was destroyed and is still referred to.
    pub(super) fn contains(&self, handle: VGHandle) -> bool {
        self.places.contains_key(&handle)
    }

    #[inline]
    pub(super) fn insert(&mut self, handle: VGHandle, object: T) -> Result {
        debug_assert!(!self.contains(handle));
        self.places.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        let place = match self.vacant.pop() {
            Some(place) => place,
            None => self.add_place()?,
        };
        debug_assert!(self.entries[place as usize].is_none());
        self.entries[place as usize] = Some(Entry { object, has_handle: true, references: 0 });
        self.places.insert(handle, place);
        Ok(())
    }

    #[inline]
    fn add_place(&mut self) -> Result<u32> {
        let place = self.entries.len();
        self.entries.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        // With room for every place to be vacant, destroying an object never needs memory.
        self.vacant.try_reserve(place + 1).map_err(|_| Fault::OutOfMemory)?;
        self.entries.push(None);
        Ok(place as u32)
    }

    #[inline]
    fn remove(&mut self, handle: VGHandle) -> Option<T> {
        let place = self.places.remove(&handle)?;
        debug_assert!(self.vacant.len() < self.vacant.capacity());
        self.vacant.push(place);
        self.entries[place as usize].take().map(|entry| entry.object)
    }

    /// The object, if the application has its handle.
    #[inline]
    pub(crate) fn get_mut(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.valid_entry(handle).map(|entry| &mut entry.object)
    }

    /// The object, if the application has its handle, for reading.
    pub(crate) fn get(&self, handle: VGHandle) -> Result<&T> {
        match &self.entries[self.place(handle)?] {
            Some(entry) if entry.has_handle => Ok(&entry.object),
            _ => Err(Fault::BadHandle),
        }
    }

    /// The object, even if only references keep it alive.
    #[inline]
    pub(crate) fn retained(&mut self, handle: VGHandle) -> Result<&mut T> {
        self.entry(handle).map(|entry| &mut entry.object)
    }

    /// Two different objects, as by [`Self::retained`].
    pub(crate) fn retained_pair(&mut self, first: VGHandle, second: VGHandle) -> Result<[&mut T; 2]> {
        let places = [self.place(first)?, self.place(second)?];
        let Ok([Some(first), Some(second)]) = self.entries.get_disjoint_mut(places) else {
            return Err(Fault::BadHandle);
        };
        Ok([&mut first.object, &mut second.object])
    }

    pub(crate) fn references(&self, handle: VGHandle) -> u32 {
        let Ok(place) = self.place(handle) else { return 0 };
        self.entries[place].as_ref().map_or(0, |entry| entry.references)
    }

    /// Adds a reference. Like [`Self::release`], it does nothing for `VG_INVALID_HANDLE`.
    #[inline]
    pub(crate) fn retain(&mut self, handle: VGHandle) {
        if let Ok(entry) = self.entry(handle) {
            entry.references += 1;
        }
    }

    /// Drops a reference, and hands the object over if that was the last thing to keep it.
    #[inline]
    pub(crate) fn release(&mut self, handle: VGHandle) -> Option<T> {
        let entry = self.entry(handle).ok()?;
        debug_assert!(entry.references > 0, "each release follows a retain");
        entry.references -= 1;
        if entry.has_handle || entry.references > 0 { None } else { self.remove(handle) }
    }

    /// Takes the handle away, and hands the object over if nothing refers to it.
    #[inline]
    pub(crate) fn destroy(&mut self, handle: VGHandle) -> Result<Option<T>> {
        let entry = self.valid_entry(handle)?;
        entry.has_handle = false;
        Ok(if entry.references > 0 { None } else { self.remove(handle) })
    }

    /// Takes the handle away and counts it as one more reference, which the caller then releases.
    pub(crate) fn invalidate(&mut self, handle: VGHandle) -> Result {
        let entry = self.valid_entry(handle)?;
        entry.has_handle = false;
        entry.references += 1;
        Ok(())
    }
}

//! A box that fails with an error, where `Box::new` would abort.

use crate::fault::{Fault, Result};
use std::alloc::{Layout, alloc};

#[inline]
pub(super) fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout has a size.
    let place = unsafe { alloc(Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        return Err(Fault::OutOfMemory);
    }
    // SAFETY: the memory is from the global allocator and has the layout of a `T`, as a box requires.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}

//! Allocation that fails with an error, where the standard library's would abort.
//!
//! Whatever grows with the input is a list, and gets its room from here. Stable Rust cannot make a `Box` or an `Arc`
//! that way, so those hold only what is small, and a [`probe`] goes before any that a program can pile up.

use alloc::vec::Vec;
use core::alloc::Layout;

/// An allocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory {
    bytes: usize,
}

/// The result of something that can fail only for want of memory.
pub type Fallible<T = ()> = Result<T, OutOfMemory>;

impl OutOfMemory {
    /// There was no room for `count` more of `T`.
    #[cold]
    pub fn of<T>(count: usize) -> Self {
        Self { bytes: count.saturating_mul(size_of::<T>()) }
    }

    /// Does what a failed allocation does in the standard library, for a function that has no error to return.
    #[cold]
    pub fn abort(self) -> ! {
        alloc::alloc::handle_alloc_error(Layout::array::<u8>(self.bytes).unwrap_or(Layout::new::<u8>()))
    }
}

/// Makes room for `count` more items.
#[inline(always)]
pub fn reserve<T>(list: &mut Vec<T>, count: usize) -> Fallible {
    list.try_reserve(count).map_err(|_| OutOfMemory::of::<T>(count))
}

/// Appends `item`.
#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) -> Fallible {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

/// An empty list that can take just `count` items.
#[inline]
pub fn room_for<T>(count: usize) -> Fallible<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map_err(|_| OutOfMemory::of::<T>(count))?;
    Ok(list)
}

/// A list of `items`.
#[inline]
pub fn collect<T>(items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>) -> Fallible<Vec<T>> {
    let items = items.into_iter();
    let mut list = room_for(items.len())?;
    list.extend(items);
    Ok(list)
}

/// Bytes enough for the boxes of any one object. It is more than the 1,032 up to which glibc keeps a freed block for
/// requests of just its size.
pub const SMALL: usize = 2048;

/// Allocates `bytes` and frees them. The small allocations that follow then find them, unless another thread does
/// first.
#[inline(never)]
pub fn probe(bytes: usize) -> Fallible {
    debug_assert!(bytes >= SMALL);
    // The optimiser would take a block that is never used for granted.
    core::hint::black_box(room_for::<u8>(bytes)?);
    Ok(())
}

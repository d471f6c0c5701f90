//! A list that notes a failed allocation, so that the stroker's inner loops need not pass errors on.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// Items for which there is no memory are dropped, and the list has then [overflowed](Self::overflowed).
#[derive(Clone, Debug)]
pub(crate) struct List<T> {
    items: Vec<T>,
    overflowed: bool,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self { items: Vec::new(), overflowed: false }
    }
}

impl<T> List<T> {
    /// Whether an item was dropped since the last [`Self::reset`].
    #[inline(always)]
    pub(crate) fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Empties the list and forgets any overflow.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        self.items.clear();
        self.overflowed = false;
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.items.clear();
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        if self.items.len() == self.items.capacity() {
            return self.grow_and_push(item);
        }
        self.items.push(item);
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, item: T) {
        if self.reserve(1) {
            self.items.push(item);
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) {
        self.items.pop();
    }

    pub(crate) fn insert(&mut self, index: usize, item: T) {
        if self.reserve(1) {
            self.items.insert(index, item);
        }
    }

    /// Appends `items`, which must know how many they are.
    #[inline]
    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        let items = items.into_iter();
        let (count, most) = items.size_hint();
        debug_assert_eq!(most, Some(count));
        if self.reserve(count) {
            self.items.extend(items);
        }
    }

    /// Removes each item that equals the one before.
    pub(crate) fn dedup(&mut self)
    where
        T: PartialEq,
    {
        self.items.dedup();
    }

    /// Once it has failed, it does not ask the allocator again.
    #[inline(always)]
    fn reserve(&mut self, count: usize) -> bool {
        self.overflowed = self.overflowed || self.items.try_reserve(count).is_err();
        !self.overflowed
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

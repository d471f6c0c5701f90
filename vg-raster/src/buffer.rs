//! Scratch memory whose size follows the input, and so may not be there to have.

use alloc::vec::Vec;

/// An allocation failed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory;

impl From<vg_geom::memory::OutOfMemory> for OutOfMemory {
    fn from(_: vg_geom::memory::OutOfMemory) -> Self {
        Self
    }
}

pub(crate) type Fallible<T = ()> = Result<T, OutOfMemory>;

/// Lengthens `buffer` with default values until it has at least `length`.
#[inline(always)]
pub(crate) fn lengthen<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> Fallible {
    #[cold]
    fn grow<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> Fallible {
        // A quarter more than is asked for keeps this rare, and touches little memory that is never used.
        let length = length + length / 4;
        buffer.try_reserve(length - buffer.len()).map_err(|_| OutOfMemory)?;
        buffer.resize(length, T::default());
        Ok(())
    }
    if buffer.len() < length { grow(buffer, length) } else { Ok(()) }
}

/// Appends `value`.
#[inline(always)]
pub(crate) fn push<T>(buffer: &mut Vec<T>, value: T) -> Fallible {
    buffer.try_reserve(1).map_err(|_| OutOfMemory)?;
    buffer.push(value);
    Ok(())
}

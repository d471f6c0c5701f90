//! Runs the rows of a filter's pass, on whatever threads the caller has. No result depends on how many those are.

use crate::ImageError;
use std::sync::Mutex;

/// Calls its argument once on each of some threads, and returns when all those calls have.
pub(crate) type Share<'a> = &'a mut dyn FnMut(&(dyn Fn() + Sync));

/// The rows that a thread takes at one time. Read as columns, so many pixels of floats fill whole cache lines.
pub(crate) const ROWS_AT_ONCE: usize = 8;

/// Calls `work` with each of `parts` and the number of its first row, and with scratch that a thread keeps among them.
/// It fails if no thread can have its scratch.
pub(crate) fn each_part<Part, Scratch>(
    share: Share<'_>,
    parts: impl Iterator<Item = Part> + Send,
    scratch: impl Fn() -> Result<Scratch, ImageError> + Sync,
    work: impl Fn(&mut Scratch, usize, Part) + Sync,
) -> Result<(), ImageError> {
    let queue = Mutex::new((0..).step_by(ROWS_AT_ONCE).zip(parts));
    let next = || queue.lock().ok()?.next();
    share(&|| {
        let Ok(mut scratch) = scratch() else { return };
        while let Some((first_row, part)) = next() {
            work(&mut scratch, first_row, part);
        }
    });
    if next().is_none() { Ok(()) } else { Err(ImageError::OutOfMemory) }
}

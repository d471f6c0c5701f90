//! The two kinds of pointer that EGL's functions take: attribute lists, and places for results.

use super::constants::{EGL_NONE, EGLint};
use crate::memory;
use crate::resources::fault::{Fault, Result, ensure};
use vg_api::geom::memory::push;

/// # Safety
/// `out` must be null, misaligned or valid for writing.
pub(super) unsafe fn write_out(out: *mut EGLint, value: EGLint) -> Result {
    unsafe { memory::write(out, [value]) }.map_err(|_| Fault::Parameter)
}

/// The pairs of name and value in a list that ends with `EGL_NONE`. Null is an empty list.
///
/// # Safety
/// `list` must be null, misaligned or such a list.
pub(super) unsafe fn attribute_list(list: *const EGLint) -> Result<Vec<(EGLint, EGLint)>> {
    ensure(list.is_aligned(), Fault::Parameter)?;
    let mut pairs = Vec::new();
    if list.is_null() {
        return Ok(pairs);
    }
    loop {
        let name = unsafe { *list.add(2 * pairs.len()) };
        // No value follows the end mark, so none may be read.
        if name == EGL_NONE {
            return Ok(pairs);
        }
        let value = unsafe { *list.add(2 * pairs.len() + 1) };
        push(&mut pairs, (name, value))?;
    }
}

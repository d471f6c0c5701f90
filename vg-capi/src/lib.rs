//! `libOpenVG`: OpenVG 1.1, VGU and EGL 1.4 for C programs. It holds handles, the sticky error and the current context,
//! and leaves all rendering to `vg-api`.
//!
//! The headers in `include` are generated from the `pub` items of this crate. The functions are documented by the
//! Khronos specifications, and `docs/openvg.md` lists the choices that those leave open.
//!
//! # Safety
//!
//! Every function accepts any handle, enumeration value and number, and null or misaligned pointers. Any other pointer
//! must be valid for as many elements as the specification has the call read or write.

#![allow(non_snake_case, non_upper_case_globals, non_camel_case_types, clippy::missing_safety_doc)]

mod context;
pub mod egl;
pub mod eglext;
pub mod ext;
mod memory;
mod objects;
pub mod platform;
pub mod vg;
pub mod vgu;

/// Runs `body`, and turns a panic into `None` so that it never reaches C.
#[inline(always)]
fn guarded<T>(body: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).ok()
}

/// Locks a mutex, even after a panic: every change under one leaves its data usable.
#[inline]
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Says on standard error what an error code cannot, but never the same thing twice in a row.
fn explain(cause: impl std::fmt::Display) {
    static LAST: std::sync::Mutex<String> = std::sync::Mutex::new(String::new());
    let line = format!("libOpenVG: {cause}\n");
    if std::mem::replace(&mut *lock(&LAST), line.clone()) != line {
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
    }
}

//! `libOpenVG`: OpenVG 1.1, VGU and EGL 1.4 for C programs. It holds handles, the sticky error and the current context,
//! and leaves all rendering to `vg-api`.
//!
//! The headers in `include` are generated from the `pub` items of this crate. The functions are documented by the
//! Khronos specifications, and `docs/openvg.md` lists the choices that those leave open.
//!
//! # Layers
//!
//! Each layer imports only from those below it.
//!
//! | Layer | Modules |
//! |---|---|
//! | entry points | [`vg`], [`vgu`], [`egl`], and `pi` for the Raspberry Pi's dispmanx |
//! | the calling thread's context and surface | `current` |
//! | EGL's displays, configs, surfaces and windows, and dispmanx's elements | `resources` |
//! | OpenVG's state | `context`, `objects`, `settings` |
//! | arguments and errors | `value`, `matrix`, `memory`, `arguments`, `fault`, `support` |
//! | signals, cancellation, exit and floating-point settings | `guest` |
//! | the headers' types and constants | [`platform`], [`ext`], [`eglext`], `vg::constants`, `egl::constants` |
//!
//! # Safety
//!
//! Every function accepts any handle, enumeration value and number, and null or misaligned pointers. Any other pointer
//! must be valid for as many elements as the specification has the call read or write.

#![allow(non_snake_case, non_upper_case_globals, non_camel_case_types, clippy::missing_safety_doc)]

mod arguments;
mod context;
mod current;
pub mod egl;
pub mod eglext;
pub mod ext;
mod fault;
mod guest;
mod matrix;
mod memory;
mod objects;
#[cfg(unix)]
mod pi;
pub mod platform;
mod resources;
mod settings;
mod support;
mod value;
pub mod vg;
pub mod vgu;

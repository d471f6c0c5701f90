//! The functions of `EGL/egl.h`: EGL 1.4 with OpenVG as its only client API.
//!
//! The header lists them in the order of their files' names.

mod arguments;
mod binding;
mod config;
pub(crate) mod constants;
mod display;
mod procedures;
mod surface_calls;
mod thread_error;

pub use {binding::*, config::*, constants::*, display::*, procedures::*, surface_calls::*, thread_error::*};

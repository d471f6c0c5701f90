//! What stands behind EGL's handles: displays, configs and surfaces, and the native windows that surfaces show in.

pub(crate) mod config;
mod damage;
pub(crate) mod display;
pub(crate) mod fault;
pub(crate) mod fork;
#[cfg(unix)]
pub(crate) mod host;
pub(crate) mod surface;
#[cfg_attr(not(unix), path = "resources/no_window.rs")]
pub(crate) mod window;

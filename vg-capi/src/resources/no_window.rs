//! Stands in for X11 on systems that have none: no window is valid.

use super::fault::{Fault, Result};
use crate::egl::constants::{EGLNativeWindowType, EGLint};

pub(crate) struct Window {
    pub(crate) interval: u32,
}

pub(crate) fn default_visual(_: usize) -> Option<(EGLint, EGLint)> {
    None
}

impl Window {
    pub(crate) fn open(_: usize, _: EGLNativeWindowType) -> Result<(Self, (u32, u32))> {
        Err(Fault::NativeWindow)
    }

    pub(crate) fn size(&self) -> Result<(u32, u32)> {
        Err(Fault::NativeWindow)
    }

    pub(crate) fn present(&mut self, _: &mut vg_api::Context<'_>) -> Result {
        Err(Fault::NativeWindow)
    }
}

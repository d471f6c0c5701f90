//! Stands in for X11 on systems that have none: no window is valid.

use super::constants::{EGLNativeWindowType, EGLint};
use super::{Fault, Result};

pub(super) struct Window {
    pub(super) interval: u32,
}

pub(super) fn default_visual(_: usize) -> Option<(EGLint, EGLint)> {
    None
}

impl Window {
    pub(super) fn open(_: usize, _: EGLNativeWindowType) -> Result<(Self, (u32, u32))> {
        Err(Fault::NativeWindow)
    }

    pub(super) fn size(&self) -> Result<(u32, u32)> {
        Err(Fault::NativeWindow)
    }

    pub(super) fn present(&mut self, _: &mut vg_api::Context<'_>) -> Result {
        Err(Fault::NativeWindow)
    }
}

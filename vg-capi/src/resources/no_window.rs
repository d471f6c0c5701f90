//! Stands in for `window` on systems that have neither X11 nor dispmanx: no window is valid.

use super::fault::{Fault, Result};
use crate::egl::constants::{EGLNativeWindowType, EGLint};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Native;

impl Native {
    pub(crate) fn identify(_: usize, _: EGLNativeWindowType) -> Result<Self> {
        Err(Fault::NativeWindow)
    }

    pub(crate) fn is_same_window(&self, _: &Self) -> bool {
        false
    }
}

pub(crate) struct Window {
    pub(crate) interval: u32,
}

pub(crate) fn default_visual(_: usize) -> Option<(EGLint, EGLint)> {
    None
}

impl Window {
    pub(crate) fn open(_: usize, _: Native) -> Result<Self> {
        Err(Fault::NativeWindow)
    }

    pub(crate) fn size(&mut self) -> Result<(u32, u32)> {
        Err(Fault::NativeWindow)
    }

    pub(crate) fn present(&mut self, _: &mut vg_api::Context<'_>) -> Result {
        Err(Fault::NativeWindow)
    }
}

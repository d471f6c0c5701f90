//! The constants of `EGL/eglext.h`. Programs include it by habit, and a system's own needs EGL 1.5.

use crate::egl::constants::*;

pub const EGL_KHR_config_attribs: EGLint = 1;
pub const EGL_KHR_get_all_proc_addresses: EGLint = 1;
pub const EGL_VG_COLORSPACE_LINEAR_BIT_KHR: EGLint = EGL_VG_COLORSPACE_LINEAR_BIT;
pub const EGL_VG_ALPHA_FORMAT_PRE_BIT_KHR: EGLint = EGL_VG_ALPHA_FORMAT_PRE_BIT;

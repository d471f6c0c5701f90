/* Generated from vg-capi/src/eglext.rs by `cargo xtask headers`. MIT OR Apache-2.0. */
#ifndef __eglext_h_
#define __eglext_h_

#include <EGL/egl.h>
#define EGL_KHR_config_attribs 1
#define EGL_KHR_get_all_proc_addresses 1
#define EGL_VG_COLORSPACE_LINEAR_BIT_KHR EGL_VG_COLORSPACE_LINEAR_BIT
#define EGL_VG_ALPHA_FORMAT_PRE_BIT_KHR EGL_VG_ALPHA_FORMAT_PRE_BIT


#endif

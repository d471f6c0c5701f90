/* EGL's native types for Raspberry Pi programs, whose windows are dispmanx elements. MIT OR Apache-2.0. */
#ifndef __eglplatform_h_
#define __eglplatform_h_

/* Programs use all of these having included only EGL/egl.h. */
#include <KHR/khrplatform.h>
#include <interface/vmcs_host/vc_dispmanx.h>
#include <stdint.h>
#include <string.h>

#ifndef EGLAPI
#define EGLAPI
#endif
#ifndef EGLAPIENTRY
#define EGLAPIENTRY
#endif
#ifndef EGLAPIENTRYP
#define EGLAPIENTRYP EGLAPIENTRY *
#endif

#ifdef __cplusplus
#define EGL_CAST(type, value) (static_cast<type>(value))
#else
#define EGL_CAST(type, value) ((type)(value))
#endif

typedef int32_t EGLint;

/* eglCreateWindowSurface takes the address of one of these. The size is the surface's, in pixels. */
typedef struct {
    DISPMANX_ELEMENT_HANDLE_T element;
    int width, height;
} EGL_DISPMANX_WINDOW_T;

/* Untyped pointers, so that C++ takes `&window` without a cast. */
typedef void *EGLNativeWindowType;
typedef void *EGLNativeDisplayType;
typedef void *EGLNativePixmapType;

/* Their names before EGL 1.3. */
typedef EGLNativeWindowType NativeWindowType;
typedef EGLNativeDisplayType NativeDisplayType;
typedef EGLNativePixmapType NativePixmapType;

#endif

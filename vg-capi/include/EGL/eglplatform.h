/* EGL's native types where windows are X11's. The Raspberry Pi kit has a file of its own. MIT OR Apache-2.0. */
#ifndef __eglplatform_h_
#define __eglplatform_h_

#include <KHR/khrplatform.h>

#ifndef EGLAPI
#define EGLAPI
#endif
#ifndef EGLAPIENTRY
#define EGLAPIENTRY
#endif
#ifndef EGLAPIENTRYP
#define EGLAPIENTRYP EGLAPIENTRY *
#endif

#ifndef EGL_CAST
#ifdef __cplusplus
#define EGL_CAST(type, value) (static_cast<type>(value))
#else
#define EGL_CAST(type, value) ((type)(value))
#endif
#endif

typedef int EGLint;

/* An Xlib Display *, or null. */
typedef void *EGLNativeDisplayType;
/* An X11 Window. */
typedef unsigned long EGLNativeWindowType;
typedef unsigned long EGLNativePixmapType;

/* Their names before EGL 1.3. */
typedef EGLNativeDisplayType NativeDisplayType;
typedef EGLNativeWindowType NativeWindowType;
typedef EGLNativePixmapType NativePixmapType;

#endif

/* Generated from vg-capi/src/platform.rs by `cargo xtask headers`. MIT OR Apache-2.0. */
#ifndef _VGPLATFORM_H
#define _VGPLATFORM_H

#include <stdint.h>
#ifndef VG_API_CALL
#define VG_API_CALL
#endif
#ifndef VG_API_ENTRY
#define VG_API_ENTRY
#endif
#ifndef VG_API_EXIT
#define VG_API_EXIT
#endif
#ifndef VGU_API_CALL
#define VGU_API_CALL
#endif
#ifndef VGU_API_ENTRY
#define VGU_API_ENTRY
#endif
#ifndef VGU_API_EXIT
#define VGU_API_EXIT
#endif

typedef float VGfloat;
typedef int8_t VGbyte;
typedef uint8_t VGubyte;
typedef int16_t VGshort;
typedef int32_t VGint;
typedef uint32_t VGuint;
typedef uint32_t VGbitfield;

#endif

/* The sized types and the decorations that Khronos interfaces share. MIT OR Apache-2.0. */
#ifndef __khrplatform_h_
#define __khrplatform_h_

#include <stdint.h>

/* Functions need no marks of linkage or calling convention here. */
#define KHRONOS_APICALL
#define KHRONOS_APIENTRY
#define KHRONOS_APIATTRIBUTES

#define KHRONOS_SUPPORT_FLOAT 1
typedef float khronos_float_t;

typedef int8_t khronos_int8_t;
typedef int16_t khronos_int16_t;
typedef int32_t khronos_int32_t;
typedef uint8_t khronos_uint8_t;
typedef uint16_t khronos_uint16_t;
typedef uint32_t khronos_uint32_t;

#define KHRONOS_SUPPORT_INT64 1
typedef int64_t khronos_int64_t;
typedef uint64_t khronos_uint64_t;
typedef int64_t khronos_stime_nanoseconds_t;
typedef uint64_t khronos_utime_nanoseconds_t;

/* As wide as a pointer. */
typedef intptr_t khronos_intptr_t;
typedef uintptr_t khronos_uintptr_t;
typedef long khronos_ssize_t;
typedef unsigned long khronos_usize_t;

/* As an enumerator, this makes its enumeration 32 bits wide. */
#ifndef KHRONOS_MAX_ENUM
#define KHRONOS_MAX_ENUM 0x7FFFFFFF
#endif

typedef enum { KHRONOS_FALSE, KHRONOS_TRUE, KHRONOS_BOOLEAN_ENUM_FORCE_SIZE = KHRONOS_MAX_ENUM } khronos_boolean_enum_t;

#endif

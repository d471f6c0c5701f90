/* Rectangles, pixel formats and orientations of dispmanx's images. MIT OR Apache-2.0. */
#ifndef INTERFACE_VC_IMAGE_TYPES_H
#define INTERFACE_VC_IMAGE_TYPES_H

#include <stdint.h>

typedef struct tag_VC_RECT_T {
    int32_t x, y, width, height;
} VC_RECT_T;

typedef enum {
    /* The usual formats of a resource. */
    VC_IMAGE_RGBA32 = 15,   /* Bytes: red, green, blue, alpha. */
    VC_IMAGE_RGB888 = 5,    /* Bytes: red, green, blue. */
    VC_IMAGE_ARGB8888 = 43, /* 32-bit words: 0xAARRGGBB. */
    VC_IMAGE_XRGB8888 = 44, /* The same, with the top byte ignored. */
    VC_IMAGE_RGBA16 = 18,   /* 16-bit words: 0xRGBA. */
    VC_IMAGE_RGB565 = 1,    /* 16-bit words, with red in the top 5 bits. */
    VC_IMAGE_8BPP = 6,      /* Bytes that index a palette. */

    /* Other packed colours. */
    VC_IMAGE_48BPP = 4,
    VC_IMAGE_BGR888 = 31,
    VC_IMAGE_BGR888_NP = 32,
    VC_IMAGE_BGRX8888 = 51,
    VC_IMAGE_RGB2X9 = 11,
    VC_IMAGE_RGB666 = 12,
    VC_IMAGE_RGBA1010102 = 60,
    VC_IMAGE_RGBA565 = 17,
    VC_IMAGE_RGBX32 = 49,
    VC_IMAGE_RGBX8888 = 50,

    /* Other indexed colours. */
    VC_IMAGE_1BPP = 2,
    VC_IMAGE_4BPP = 7,
    VC_IMAGE_PAL4_OBSOLETE = 13,
    VC_IMAGE_PAL8_OBSOLETE = 14,

    /* Video. */
    VC_IMAGE_YUV10COL = 59,
    VC_IMAGE_YUV420 = 3,
    VC_IMAGE_YUV420SP = 52,
    VC_IMAGE_YUV420_16 = 56,
    VC_IMAGE_YUV420_S = 58,
    VC_IMAGE_YUV422 = 16,
    VC_IMAGE_YUV422PLANAR = 42,
    VC_IMAGE_YUV422UYVY = 47,
    VC_IMAGE_YUV422VYUY = 48,
    VC_IMAGE_YUV422YUYV = 45,
    VC_IMAGE_YUV422YVYU = 46,
    VC_IMAGE_YUV444I = 41,
    VC_IMAGE_YUV444PLANAR = 53,
    VC_IMAGE_YUV_UV = 19,
    VC_IMAGE_YUV_UV32 = 35,
    VC_IMAGE_YUV_UV_16 = 57,

    /* The VideoCore's tiled textures. */
    VC_IMAGE_TF_1BPP = 39,
    VC_IMAGE_TF_A8 = 37,
    VC_IMAGE_TF_BYTE = 27,
    VC_IMAGE_TF_ETC1 = 30,
    VC_IMAGE_TF_FLOAT = 22,
    VC_IMAGE_TF_PAL4 = 29,
    VC_IMAGE_TF_PAL8 = 28,
    VC_IMAGE_TF_RGB565 = 25,
    VC_IMAGE_TF_RGBA16 = 23,
    VC_IMAGE_TF_RGBA32 = 20,
    VC_IMAGE_TF_RGBA5551 = 24,
    VC_IMAGE_TF_RGBX32 = 21,
    VC_IMAGE_TF_SHORT = 38,
    VC_IMAGE_TF_U8 = 54,
    VC_IMAGE_TF_V8 = 55,
    VC_IMAGE_TF_Y8 = 36,
    VC_IMAGE_TF_YA88 = 26,

    /* Data for its camera, codecs and 3D unit. */
    VC_IMAGE_3D32 = 8,
    VC_IMAGE_3D32B = 9,
    VC_IMAGE_3D32MAT = 10,
    VC_IMAGE_BAYER = 33,
    VC_IMAGE_CODEC = 34,
    VC_IMAGE_OPENGL = 40,

    /* Every format lies strictly between the first two of these. */
    VC_IMAGE_MIN = 0,
    VC_IMAGE_MAX = 61,
    VC_IMAGE_FORCE_ENUM_16BIT = 0xffff
} VC_IMAGE_TYPE_T;

/* An orientation is a sum of these bits: transpose, then flip. */
#define TRANSFORM_HFLIP (1<<0)
#define TRANSFORM_VFLIP (1<<1)
#define TRANSFORM_TRANSPOSE (1<<2)

typedef enum {
    VC_IMAGE_ROT0 = 0,
    VC_IMAGE_ROT90 = 6,
    VC_IMAGE_ROT180 = 3,
    VC_IMAGE_ROT270 = 5,
    VC_IMAGE_MIRROR_ROT0 = 1,
    VC_IMAGE_MIRROR_ROT90 = 4,
    VC_IMAGE_MIRROR_ROT180 = 2,
    VC_IMAGE_MIRROR_ROT270 = 7
} VC_IMAGE_TRANSFORM_T;

/* The rest are the firmware's own types. No call takes them. */

typedef struct VC_IMAGE_T VC_IMAGE_T;

typedef enum {
    VC_IMAGE_BAYER_RAW4 = 15,
    VC_IMAGE_BAYER_RAW6 = 0,
    VC_IMAGE_BAYER_RAW7 = 1,
    VC_IMAGE_BAYER_RAW8 = 2,
    VC_IMAGE_BAYER_RAW10 = 3,
    VC_IMAGE_BAYER_RAW10_8 = 7,
    VC_IMAGE_BAYER_RAW10L = 11,
    VC_IMAGE_BAYER_RAW12 = 4,
    VC_IMAGE_BAYER_RAW12_8 = 8,
    VC_IMAGE_BAYER_RAW12L = 12,
    VC_IMAGE_BAYER_RAW14 = 5,
    VC_IMAGE_BAYER_RAW14_8 = 9,
    VC_IMAGE_BAYER_RAW14L = 13,
    VC_IMAGE_BAYER_RAW16 = 6,
    VC_IMAGE_BAYER_RAW16_BIG_ENDIAN = 14
} VC_IMAGE_BAYER_FORMAT_T;

typedef enum {
    VC_IMAGE_BAYER_RGGB = 0,
    VC_IMAGE_BAYER_GBRG = 1,
    VC_IMAGE_BAYER_BGGR = 2,
    VC_IMAGE_BAYER_GRBG = 3
} VC_IMAGE_BAYER_ORDER_T;

#endif

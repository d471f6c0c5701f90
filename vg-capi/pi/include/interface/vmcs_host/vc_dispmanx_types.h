/* The handles, flags and records of dispmanx. MIT OR Apache-2.0. */
#ifndef _DISPMANX_TYPES_H
#define _DISPMANX_TYPES_H

#include <interface/vctypes/vc_display_types.h>
#include <interface/vctypes/vc_image_types.h>

#define VC_DISPMANX_VERSION 1

typedef enum { DISPMANX_INVALID = -1, DISPMANX_SUCCESS = 0 } DISPMANX_STATUS_T;

#define DISPMANX_NO_HANDLE 0
typedef uint32_t DISPMANX_DISPLAY_HANDLE_T;
typedef uint32_t DISPMANX_RESOURCE_HANDLE_T;
typedef uint32_t DISPMANX_ELEMENT_HANDLE_T;
typedef uint32_t DISPMANX_UPDATE_HANDLE_T;

typedef void (*DISPMANX_CALLBACK_FUNC_T)(DISPMANX_UPDATE_HANDLE_T update, void *argument);

/* How an element or a snapshot is turned: one rotation, with any of the flags after it. */
typedef enum {
    DISPMANX_NO_ROTATE = 0,
    DISPMANX_ROTATE_90 = 1,
    DISPMANX_ROTATE_180 = 2,
    DISPMANX_ROTATE_270 = 3,

    DISPMANX_FLIP_HRIZ = 0x10000,
    DISPMANX_FLIP_VERT = 0x20000,

    DISPMANX_SNAPSHOT_NO_YUV = 0x1000000,
    DISPMANX_SNAPSHOT_NO_RGB = 0x2000000,
    DISPMANX_SNAPSHOT_FILL = 0x4000000,
    DISPMANX_SNAPSHOT_SWAP_RED_BLUE = 0x8000000,
    DISPMANX_SNAPSHOT_PACK = 0x10000000,

    DISPMANX_STEREOSCOPIC_NONE = 0,
    DISPMANX_STEREOSCOPIC_MONO = 0x100000,
    DISPMANX_STEREOSCOPIC_SBS = 0x200000,
    DISPMANX_STEREOSCOPIC_TB = 0x300000,
    DISPMANX_STEREOSCOPIC_MASK = 0xf00000,
    DISPMANX_STEREOSCOPIC_INVERT = 0x80000
} DISPMANX_TRANSFORM_T;

/* Displays. */

#define DISPMANX_ID_MAIN_LCD 0
#define DISPMANX_ID_AUX_LCD 1
#define DISPMANX_ID_HDMI 2
#define DISPMANX_ID_HDMI0 2
#define DISPMANX_ID_HDMI1 7
#define DISPMANX_ID_SDTV 3
#define DISPMANX_ID_FORCE_LCD 4
#define DISPMANX_ID_FORCE_TV 5
#define DISPMANX_ID_FORCE_TV2 8
#define DISPMANX_ID_FORCE_OTHER 6
#define DISPMANX_ID_MAX 8

typedef struct {
    int32_t width, height;
    DISPMANX_TRANSFORM_T transform;
    DISPLAY_INPUT_FORMAT_T input_format;
    uint32_t display_num;
} DISPMANX_MODEINFO_T;

/* Blending: one of the first four modes, with any of the flags after them. */
typedef enum {
    DISPMANX_FLAGS_ALPHA_FROM_SOURCE = 0,       /* Each pixel's own alpha. Without MIX the opacity is ignored. */
    DISPMANX_FLAGS_ALPHA_FIXED_ALL_PIXELS = 1,  /* The opacity, everywhere. */
    DISPMANX_FLAGS_ALPHA_FIXED_NON_ZERO = 2,    /* The opacity, where a pixel's alpha is over 0. */
    DISPMANX_FLAGS_ALPHA_FIXED_EXCEED_0X07 = 3, /* The opacity, where a pixel's alpha is over 7. */

    DISPMANX_FLAGS_ALPHA_PREMULT = 0x10000,
    DISPMANX_FLAGS_ALPHA_MIX = 0x20000,
    DISPMANX_FLAGS_ALPHA_DISCARD_LOWER_LAYERS = 0x40000
} DISPMANX_FLAGS_ALPHA_T;

typedef struct {
    DISPMANX_FLAGS_ALPHA_T flags;
    uint32_t opacity; /* 0 to 255. */
    DISPMANX_RESOURCE_HANDLE_T mask;
} VC_DISPMANX_ALPHA_T;

/* Colour keys. */

typedef enum {
    DISPMANX_FLAGS_CLAMP_NONE = 0,
    DISPMANX_FLAGS_CLAMP_LUMA_TRANSPARENT = 1,
/* A program that names a VideoCore version of 4 or later sees other modes. */
#if !defined(__VCCOREVER__) || __VCCOREVER__ < 0x04000000
    DISPMANX_FLAGS_CLAMP_CHROMA_TRANSPARENT = 2,
    DISPMANX_FLAGS_CLAMP_TRANSPARENT = 3
#else
    DISPMANX_FLAGS_CLAMP_TRANSPARENT = 2,
    DISPMANX_FLAGS_CLAMP_REPLACE = 3
#endif
} DISPMANX_FLAGS_CLAMP_T;

typedef enum {
    DISPMANX_FLAGS_KEYMASK_OVERRIDE = 0x01,
    DISPMANX_FLAGS_KEYMASK_SMOOTH = 0x02,
    DISPMANX_FLAGS_KEYMASK_CR_INV = 0x04,
    DISPMANX_FLAGS_KEYMASK_CB_INV = 0x08,
    DISPMANX_FLAGS_KEYMASK_YY_INV = 0x10
} DISPMANX_FLAGS_KEYMASK_T;

typedef union {
    struct {
        uint8_t yy_upper, yy_lower, cr_upper, cr_lower, cb_upper, cb_lower;
    } yuv;
    struct {
        uint8_t red_upper, red_lower, blue_upper, blue_lower, green_upper, green_lower;
    } rgb;
} DISPMANX_CLAMP_KEYS_T;

typedef struct {
    DISPMANX_FLAGS_CLAMP_T mode;
    DISPMANX_FLAGS_KEYMASK_T key_mask;
    DISPMANX_CLAMP_KEYS_T key_value;
    uint32_t replace_value;
} DISPMANX_CLAMP_T;

/* Copy protection. */

typedef uint32_t DISPMANX_PROTECTION_T;
#define DISPMANX_PROTECTION_NONE 0
#define DISPMANX_PROTECTION_HDCP 11
#define DISPMANX_PROTECTION_MAX 15

/* The firmware's own types. No call takes them. */

typedef struct {
    DISPMANX_FLAGS_ALPHA_T flags;
    uint32_t opacity;
    VC_IMAGE_T *mask;
} DISPMANX_ALPHA_T;

typedef void (*DISPMANX_PROGRESS_CALLBACK_FUNC_T)(DISPMANX_UPDATE_HANDLE_T update, uint32_t line, void *argument);

typedef struct tag_DISPMANX_DISPLAY_FUNCS_T {
    int32_t (*get_hvs_config)(void *, uint32_t *, uint32_t *, DISPLAY_INFO_T *, uint32_t *, uint32_t *);
    int32_t (*get_gamma_params)(void *, int32_t[3], int32_t[3], int32_t[3]);
    int32_t (*get_oled_params)(void *, uint32_t *, uint32_t[3]);
    int32_t (*get_dither)(void *, uint32_t *, uint32_t *);
    int32_t (*get_info)(void *, DISPMANX_MODEINFO_T *);
    int32_t (*open)(void *);
    int32_t (*close)(void *);
    void (*dlist_updated)(void *, volatile uint32_t *);
    void (*eof_callback)(void *);
    DISPLAY_INPUT_FORMAT_T (*get_input_format)(void *);
    int32_t (*suspend_resume)(void *, int);
    DISPLAY_3D_FORMAT_T (*get_3d_format)(void *);
} DISPMANX_DISPLAY_FUNCS_T;

#endif

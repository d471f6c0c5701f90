/* The TV service's questions about the screen's mode. Nothing here changes the mode. MIT OR Apache-2.0. */
#ifndef _VC_TVSERVICE_H_
#define _VC_TVSERVICE_H_

#include <interface/vcos/vcos.h>
#include <interface/vctypes/vc_image_types.h>

/* The bits of every `state` field, which are also the reasons for a callback. */

typedef enum {
    VC_HDMI_UNPLUGGED = 0x1,
    VC_HDMI_ATTACHED = 0x2,
    VC_HDMI_DVI = 0x4,
    VC_HDMI_HDMI = 0x8,
    VC_HDMI_HDCP_UNAUTH = 0x10,
    VC_HDMI_HDCP_AUTH = 0x20,
    VC_HDMI_HDCP_KEY_DOWNLOAD = 0x40,
    VC_HDMI_HDCP_SRM_DOWNLOAD = 0x80,
    VC_HDMI_CHANGING_MODE = 0x100
} VC_HDMI_NOTIFY_T;

typedef enum {
    VC_SDTV_UNPLUGGED = 0x10000,
    VC_SDTV_ATTACHED = 0x20000,
    VC_SDTV_NTSC = 0x40000,
    VC_SDTV_PAL = 0x80000,
    VC_SDTV_CP_INACTIVE = 0x100000,
    VC_SDTV_CP_ACTIVE = 0x200000
} VC_SDTV_NOTIFY_T;

enum { VC_LCD_ATTACHED_DEFAULT = 0x400000 };

#define VC_HDMI_STANDBY VC_HDMI_ATTACHED
#define VC_SDTV_STANDBY VC_SDTV_ATTACHED

/* HDMI. */

typedef enum { HDMI_NONINTERLACED = 0, HDMI_INTERLACED = 1 } HDMI_INTERLACED_T;

typedef enum { HDMI_MODE_OFF = 0, HDMI_MODE_DVI = 1, HDMI_MODE_HDMI = 2, HDMI_MODE_3D = 3 } HDMI_MODE_T;

typedef enum {
    HDMI_RES_GROUP_INVALID = 0,
    HDMI_RES_GROUP_CEA = 1,
    HDMI_RES_GROUP_DMT = 2,
    HDMI_RES_GROUP_CEA_3D = 3,
    HDMI_RES_GROUP_CUSTOM = 4
} HDMI_RES_GROUP_T;

#define HDMI_RES_GROUP_NAME(group) \
    ((group) == HDMI_RES_GROUP_CEA       ? "CEA" \
     : (group) == HDMI_RES_GROUP_DMT     ? "DMT" \
     : (group) == HDMI_RES_GROUP_CUSTOM  ? "Custom" \
     : (group) == HDMI_RES_GROUP_INVALID ? "Invalid" \
                                         : "Unknown")

typedef enum {
    HDMI_ASPECT_UNKNOWN = 0,
    HDMI_ASPECT_5_4 = 4,
    HDMI_ASPECT_4_3 = 1,
    HDMI_ASPECT_14_9 = 2,
    HDMI_ASPECT_16_10 = 5,
    HDMI_ASPECT_15_9 = 6,
    HDMI_ASPECT_16_9 = 3,
    HDMI_ASPECT_256_135 = 8,
    HDMI_ASPECT_21_9 = 7,
    HDMI_ASPECT_64_27 = 7
} HDMI_ASPECT_T;

typedef enum {
    HDMI_PIXEL_ENCODING_DEFAULT = 0,
    HDMI_PIXEL_ENCODING_RGB_FULL = 2,
    HDMI_PIXEL_ENCODING_YCbCr444_FULL = 4,
    HDMI_PIXEL_ENCODING_YCbCr422_FULL = 6,
    HDMI_PIXEL_ENCODING_RGB_LIMITED = 1,
    HDMI_PIXEL_ENCODING_YCbCr444_LIMITED = 3,
    HDMI_PIXEL_ENCODING_YCbCr422_LIMITED = 5,
    HDMI_PIXEL_ENCODING_MAX = 7
} HDMI_PIXEL_ENCODING_T;

typedef enum {
    HDMI_3D_FORMAT_NONE = 0,
    HDMI_3D_FORMAT_TB_HALF = 0x40,
    HDMI_3D_FORMAT_SBS_HALF = 0x80,
    HDMI_3D_FORMAT_FRAME_PACKING = 0x100,
    HDMI_3D_FORMAT_FRAME_SEQUENTIAL = 0x200,
    HDMI_3D_FORMAT_INVALID = 0xffff
} HDMI_3D_FORMAT_T;

typedef struct {
    uint16_t aspect; /* HDMI_ASPECT_T */
    uint16_t vertical_bar_present, left_bar_width, right_bar_width;
    uint16_t horizontal_bar_present, top_bar_height, bottom_bar_height;
    uint8_t overscan_flags;
} HDMI_DISPLAY_OPTIONS_T;

typedef struct {
    uint32_t state, width, height;
    uint16_t frame_rate, scan_mode;
    uint32_t group; /* HDMI_RES_GROUP_T */
    uint32_t mode;  /* The mode's number in that group. */
    uint16_t pixel_rep;
    uint16_t aspect_ratio; /* HDMI_ASPECT_T */
    HDMI_DISPLAY_OPTIONS_T display_options;
    uint16_t pixel_encoding; /* HDMI_PIXEL_ENCODING_T */
    uint16_t format_3d;      /* HDMI_3D_FORMAT_T */
} HDMI_DISPLAY_STATE_T;

/* Composite video. 0x80000000 is outside ISO C's range for an enumerator, hence __extension__. */

__extension__ typedef enum SDTV_MODE_T_ {
    SDTV_MODE_NTSC = 0,
    SDTV_MODE_NTSC_J = 1,
    SDTV_MODE_PAL = 2,
    SDTV_MODE_PAL_M = 3,
    SDTV_MODE_PAL_N = 0x40,
    SDTV_MODE_RGB_480i = 0x4,
    SDTV_MODE_RGB_576i = 0x6,
    SDTV_MODE_YPRPB_480i = 0x8,
    SDTV_MODE_YPRPB_576i = 0xa,
    SDTV_MODE_PROGRESSIVE = 0x10,
    SDTV_MODE_OFF = 0x80,
    SDTV_MODE_FORMAT_MASK = 0x3,
    SDTV_MODE_OUTPUT_MASK = 0xc,
    SDTV_MODE_FORCE_32BIT = 0x80000000
} SDTV_MODE_T;

__extension__ typedef enum SDTV_ASPECT_T_ {
    SDTV_ASPECT_UNKNOWN = 0,
    SDTV_ASPECT_4_3 = 1,
    SDTV_ASPECT_14_9 = 2,
    SDTV_ASPECT_16_9 = 3,
    SDTV_ASPECTFORCE_32BIT = 0x80000000
} SDTV_ASPECT_T;

__extension__ typedef enum SDTV_COLOUR_ {
    SDTV_COLOUR_UNKNOWN = 0,
    SDTV_COLOUR_RGB = 4,
    SDTV_COLOUR_YPRPB = 8,
    SDTV_COLOUR_FORCE_32BIT = 0x80000000
} SDTV_COLOUR_T;

/* There is no copy protection here, so its schemes are left out. */
__extension__ typedef enum { SDTV_CP_NONE = 0, SDTV_CP_FORCE_32BIT = 0x80000000 } SDTV_CP_MODE_T;

typedef struct SDTV_OPTIONS_T_ {
    SDTV_ASPECT_T aspect;
} SDTV_OPTIONS_T;

typedef struct {
    uint32_t state, width, height;
    uint16_t frame_rate, scan_mode;
    SDTV_MODE_T mode;
    SDTV_OPTIONS_T display_options;
    SDTV_COLOUR_T colour;
    SDTV_CP_MODE_T cp_mode;
} SDTV_DISPLAY_STATE_T;

/* The short answer, with which both kinds of display state also begin. */
typedef struct {
    uint32_t state, width, height;
    uint16_t frame_rate; /* In hertz. */
    uint16_t scan_mode;  /* HDMI_INTERLACED_T */
} TV_GET_STATE_RESP_T;

/* The long answer. `state` says which member of `display` holds it. */
typedef struct {
    uint32_t state;
    union {
        SDTV_DISPLAY_STATE_T sdtv;
        HDMI_DISPLAY_STATE_T hdmi;
    } display;
} TV_DISPLAY_STATE_T;

typedef void (*TVSERVICE_CALLBACK_T)(void *argument, uint32_t reason, uint32_t first, uint32_t second);

#ifdef __cplusplus
extern "C" {
#endif

/* Both return 0 on success. */
int vc_tv_get_state(TV_GET_STATE_RESP_T *state);
int vc_tv_get_display_state(TV_DISPLAY_STATE_T *state);

void vc_tv_register_callback(TVSERVICE_CALLBACK_T callback, void *argument);
void vc_tv_unregister_callback(TVSERVICE_CALLBACK_T callback);
void vc_tv_unregister_callback_full(TVSERVICE_CALLBACK_T callback, void *argument);

#ifdef __cplusplus
}
#endif

#endif

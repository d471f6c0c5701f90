/* Dispmanx, which stacks images in layers on a screen. MIT OR Apache-2.0.
 *
 * A resource holds pixels. An element shows part of a resource, or an EGL surface, in a rectangle of a display.
 * Changes to elements gather in an update, and appear together when it is submitted.
 *
 * On failure a call gives DISPMANX_NO_HANDLE if it returns a handle, and otherwise a value other than 0. */
#ifndef _VC_DISPMANX_H_
#define _VC_DISPMANX_H_

#include <interface/vcos/vcos.h>
#include <interface/vmcs_host/vc_dispmanx_types.h>
#include <interface/vmcs_host/vc_dispservice_x_defs.h>

#ifdef __cplusplus
extern "C" {
#endif

int vc_dispman_init(void);
void vc_dispmanx_stop(void);

int vc_dispmanx_rect_set(VC_RECT_T *rect, uint32_t x, uint32_t y, uint32_t width, uint32_t height);

/* Displays. A device is one of DISPMANX_ID_*. */

DISPMANX_DISPLAY_HANDLE_T vc_dispmanx_display_open(uint32_t device);
DISPMANX_DISPLAY_HANDLE_T vc_dispmanx_display_open_mode(uint32_t device, uint32_t mode);
int vc_dispmanx_display_close(DISPMANX_DISPLAY_HANDLE_T display);
int vc_dispmanx_display_get_info(DISPMANX_DISPLAY_HANDLE_T display, DISPMANX_MODEINFO_T *info);
/* Calls back from another thread at each vertical blank. A null callback ends that. */
int vc_dispmanx_vsync_callback(DISPMANX_DISPLAY_HANDLE_T display, DISPMANX_CALLBACK_FUNC_T callback, void *argument);
/* Copies what the display shows into a resource. */
int vc_dispmanx_snapshot(DISPMANX_DISPLAY_HANDLE_T display, DISPMANX_RESOURCE_HANDLE_T target,
                         DISPMANX_TRANSFORM_T transform);

/* Resources. A pitch is the distance between rows, in bytes. */

DISPMANX_RESOURCE_HANDLE_T vc_dispmanx_resource_create(VC_IMAGE_TYPE_T type, uint32_t width, uint32_t height,
                                                       uint32_t *native_image_handle);
int vc_dispmanx_resource_delete(DISPMANX_RESOURCE_HANDLE_T resource);
/* These two move whole rows, chosen by the rectangle's y and height. `pixels` is the address of row 0. */
int vc_dispmanx_resource_write_data(DISPMANX_RESOURCE_HANDLE_T resource, VC_IMAGE_TYPE_T type, int pitch, void *pixels,
                                    const VC_RECT_T *rect);
int vc_dispmanx_resource_read_data(DISPMANX_RESOURCE_HANDLE_T resource, const VC_RECT_T *rect, void *pixels,
                                   uint32_t pitch);
/* The offset and size count bytes, not entries. */
int vc_dispmanx_resource_set_palette(DISPMANX_RESOURCE_HANDLE_T resource, void *entries, int offset, int size);

/* Updates. */

DISPMANX_UPDATE_HANDLE_T vc_dispmanx_update_start(int32_t priority);
/* Returns once the update is on the screen. */
int vc_dispmanx_update_submit_sync(DISPMANX_UPDATE_HANDLE_T update);
/* The callback, which may be null, runs once the update is on the screen. */
int vc_dispmanx_update_submit(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_CALLBACK_FUNC_T callback, void *argument);

/* What an update can hold. Higher layers lie in front. A destination rectangle is in pixels from the top left, and
 * one of 0 by 0 is the whole screen. A source rectangle is in 16.16 fixed point. */

/* For an element that an EGL surface will fill, the source is DISPMANX_NO_HANDLE. */
DISPMANX_ELEMENT_HANDLE_T vc_dispmanx_element_add(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_DISPLAY_HANDLE_T display,
                                                  int32_t layer, const VC_RECT_T *destination_rect,
                                                  DISPMANX_RESOURCE_HANDLE_T source, const VC_RECT_T *source_rect,
                                                  DISPMANX_PROTECTION_T protection, VC_DISPMANX_ALPHA_T *alpha,
                                                  DISPMANX_CLAMP_T *clamp, DISPMANX_TRANSFORM_T transform);
int vc_dispmanx_element_remove(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_ELEMENT_HANDLE_T element);
/* The flags are ELEMENT_CHANGE_* of vc_vchi_dispmanx.h. A rectangle that is not null applies without its flag. */
int vc_dispmanx_element_change_attributes(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_ELEMENT_HANDLE_T element,
                                          uint32_t change_flags, int32_t layer, uint8_t opacity,
                                          const VC_RECT_T *destination_rect, const VC_RECT_T *source_rect,
                                          DISPMANX_RESOURCE_HANDLE_T mask, DISPMANX_TRANSFORM_T transform);
int vc_dispmanx_element_change_layer(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_ELEMENT_HANDLE_T element, int32_t layer);
int vc_dispmanx_element_change_source(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_ELEMENT_HANDLE_T element,
                                      DISPMANX_RESOURCE_HANDLE_T source);
/* Says that the element's resource has new pixels. */
int vc_dispmanx_element_modified(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_ELEMENT_HANDLE_T element,
                                 const VC_RECT_T *rect);
/* The colour behind every layer. */
int vc_dispmanx_display_set_background(DISPMANX_UPDATE_HANDLE_T update, DISPMANX_DISPLAY_HANDLE_T display, uint8_t red,
                                       uint8_t green, uint8_t blue);

#ifdef __cplusplus
}
#endif

#endif

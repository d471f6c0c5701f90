/* The flags of vc_dispmanx_element_change_attributes. MIT OR Apache-2.0. */
#ifndef VC_VCHI_DISPMANX_H
#define VC_VCHI_DISPMANX_H

#include <interface/vmcs_host/vc_dispmanx.h>

/* Many programs define these themselves. So bcm_host.h must not reach this file, and the spelling is theirs, since a
 * macro may be defined twice only with the same tokens and spacing. */
#define ELEMENT_CHANGE_LAYER (1<<0)
#define ELEMENT_CHANGE_OPACITY (1<<1)
#define ELEMENT_CHANGE_DEST_RECT (1<<2)
#define ELEMENT_CHANGE_SRC_RECT (1<<3)
#define ELEMENT_CHANGE_MASK_RESOURCE (1<<4)
#define ELEMENT_CHANGE_TRANSFORM (1<<5)

#endif

/* The Raspberry Pi's host library: start-up, the screen's size and the board's model. MIT OR Apache-2.0. */
#ifndef BCM_HOST_H
#define BCM_HOST_H

#include <interface/vmcs_host/vc_dispmanx.h>
#include <interface/vmcs_host/vc_tvservice.h>

/* From bcm_host_get_processor_id. The BCM2711 has two names. */
#define BCM_HOST_PROCESSOR_BCM2835 0
#define BCM_HOST_PROCESSOR_BCM2836 1
#define BCM_HOST_PROCESSOR_BCM2837 2
#define BCM_HOST_PROCESSOR_BCM2711 3
#define BCM_HOST_PROCESSOR_BCM2838 3

/* From bcm_host_get_model_type: single boards, */
#define BCM_HOST_BOARD_TYPE_MODELA 0
#define BCM_HOST_BOARD_TYPE_MODELB 1
#define BCM_HOST_BOARD_TYPE_MODELAPLUS 2
#define BCM_HOST_BOARD_TYPE_MODELBPLUS 3
#define BCM_HOST_BOARD_TYPE_PI0 9
#define BCM_HOST_BOARD_TYPE_PI0W 12
#define BCM_HOST_BOARD_TYPE_PI2MODELB 4
#define BCM_HOST_BOARD_TYPE_PI3MODELB 8
#define BCM_HOST_BOARD_TYPE_PI3MODELBPLUS 13
#define BCM_HOST_BOARD_TYPE_PI3MODELAPLUS 14
#define BCM_HOST_BOARD_TYPE_PI4MODELB 17
#define BCM_HOST_BOARD_TYPE_PI400 19
/* compute modules, */
#define BCM_HOST_BOARD_TYPE_CM 6
#define BCM_HOST_BOARD_TYPE_CM2 7
#define BCM_HOST_BOARD_TYPE_CM3 10
#define BCM_HOST_BOARD_TYPE_CM3PLUS 16
#define BCM_HOST_BOARD_TYPE_CM4 20
/* and the rest. */
#define BCM_HOST_BOARD_TYPE_ALPHA 5
#define BCM_HOST_BOARD_TYPE_CUSTOM 11
#define BCM_HOST_BOARD_TYPE_FPGA 15

#ifdef __cplusplus
extern "C" {
#endif

void bcm_host_init(void);
void bcm_host_deinit(void);

/* In pixels. The result is negative on failure. A program may define its own function of this name. */
int32_t graphics_get_display_size(const uint16_t display_number, uint32_t *width, uint32_t *height);

int bcm_host_get_processor_id(void);
int bcm_host_get_model_type(void);
int bcm_host_is_model_pi4(void);
int bcm_host_is_kms_active(void);
int bcm_host_is_fkms_active(void);

/* The board's memory map, for programs that drive its registers themselves. */
unsigned bcm_host_get_sdram_address(void);
unsigned bcm_host_get_peripheral_address(void);
unsigned bcm_host_get_peripheral_size(void);

#ifdef __cplusplus
}
#endif

#endif

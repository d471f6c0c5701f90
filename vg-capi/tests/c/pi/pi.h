/* Set-up for the programs that test dispmanx. */
#include "../check.h"
#include <bcm_host.h>
#include <interface/vmcs_host/vc_vchi_dispmanx.h>

enum { WIDTH = 640, HEIGHT = 480 };

#define RECT(...) (&(VC_RECT_T){__VA_ARGS__})
/* A source rectangle, from whole pixels. */
#define SOURCE(x, y, width, height) RECT((x) << 16, (y) << 16, (width) << 16, (height) << 16)
#define ALPHA(flags, opacity) (&(VC_DISPMANX_ALPHA_T){flags, opacity, 0})
/* Makes one change, which names `update`, and waits for it. */
#define UPDATE(change) do { \
    DISPMANX_UPDATE_HANDLE_T update = vc_dispmanx_update_start(0); \
    EQ(change, 0); \
    EQ(vc_dispmanx_update_submit_sync(update), 0); \
} while (0)

static DISPMANX_DISPLAY_HANDLE_T screen;

static inline void open_screen(void) {
    bcm_host_init();
    if (!(screen = vc_dispmanx_display_open(0))) exit(2);
}

static inline DISPMANX_RESOURCE_HANDLE_T resource_of(VC_IMAGE_TYPE_T type, int width, int height, int pitch, const void *rows) {
    uint32_t unused;
    DISPMANX_RESOURCE_HANDLE_T resource = vc_dispmanx_resource_create(type, width, height, &unused);
    EQ(vc_dispmanx_resource_write_data(resource, type, pitch, (void *)rows, RECT(0, 0, width, height)), 0);
    return resource;
}

static inline DISPMANX_ELEMENT_HANDLE_T add(int layer, const VC_RECT_T *to, DISPMANX_RESOURCE_HANDLE_T resource,
                                            const VC_RECT_T *from, VC_DISPMANX_ALPHA_T *alpha, int transform) {
    DISPMANX_ELEMENT_HANDLE_T element;
    UPDATE(!(element = vc_dispmanx_element_add(update, screen, layer, to, resource, from, 0, alpha, NULL, transform)));
    return element;
}

static inline void take_away(DISPMANX_ELEMENT_HANDLE_T element) { UPDATE(vc_dispmanx_element_remove(update, element)); }

/* Makes a window surface of an element current. All share one structure, as in many programs. */
static inline EGLSurface enter_element(DISPMANX_ELEMENT_HANDLE_T element, int width, int height, const EGLint *attributes) {
    static EGL_DISPMANX_WINDOW_T window;
    window = (EGL_DISPMANX_WINDOW_T){element, width, height};
    EGLSurface surface = eglCreateWindowSurface(dpy, RGBA, &window, attributes);
    enter(RGBA, surface);
    return surface;
}

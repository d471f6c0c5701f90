/* What EGL forbids or leaves open, and programs from old drivers count on. */
#include "check.h"

int main(void) {
    CHECK(eglQueryAPI() == EGL_NONE && eglBindAPI(eglQueryAPI()) && eglQueryAPI() == EGL_NONE);
    start(EGL_DEFAULT_DISPLAY);

    EGLConfig config;
    EGLint count = 0;
    CHECK(eglChooseConfig(dpy, LIST(EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 1, EGL_STENCIL_SIZE, 8), &config, 1, &count));
    CHECK(count == 1 && config == RGBA);

    /* A multisampled config draws into an image. Two of its four samples lie in the left half of a pixel. */
    config = config_of(8, 8, 8, 8, 0, 4);
    EGLSurface plain = pbuffer(config, 1, 1);
    EGLContext context = enter(config, plain);
    VGImage image = image_of(BLACK, 4, 1);
    CHECK(use(eglCreatePbufferFromClientBuffer(dpy, EGL_OPENVG_IMAGE, (EGLClientBuffer)(uintptr_t)image, config, NULL), context));
    fill(WHITE, 0, 0, 1.5f, 1);
    CHECK(use(plain, context));
    CHECK(image_pixel(image, 0, 0) == WHITE && image_pixel(image, 2, 0) == BLACK);
    NEAR(image_pixel(image, 1, 0) >> 24, 128, 1);
    return finish();
}

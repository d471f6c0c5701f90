/* Displays, configs, surfaces and contexts. Section numbers are those of the EGL 1.4 specification. */
#include "check.h"

#define BOGUS ((void *)0x7777)
static EGLConfig found[64];

static int choose(const EGLint *list) {
    EGLint count = -1;
    eglChooseConfig(dpy, list, found, COUNT(found), &count);
    return count;
}

/* 3.2 and 3.3 */
static void initializing(void) {
    EGLint major = 0, minor = 0, count;
    EQ(eglGetError(), EGL_SUCCESS);
    EQ(eglQueryAPI(), EGL_NONE);
    dpy = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    CHECK(dpy != EGL_NO_DISPLAY && dpy == eglGetDisplay(EGL_DEFAULT_DISPLAY));
    EGL_FAILS(eglGetConfigs(dpy, NULL, 0, &count), EGL_NOT_INITIALIZED);
    EQ(eglGetError(), EGL_SUCCESS);
    EGL_FAILS(eglQueryString(dpy, EGL_VENDOR), EGL_NOT_INITIALIZED);
    EGL_FAILS(use(EGL_NO_SURFACE, BOGUS), EGL_NOT_INITIALIZED);
    CHECK(use(EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglTerminate(dpy));
    EGL_FAILS(eglInitialize(EGL_NO_DISPLAY, &major, &minor), EGL_BAD_DISPLAY);
    EGL_FAILS(eglTerminate(BOGUS), EGL_BAD_DISPLAY);
    CHECK(eglInitialize(dpy, NULL, NULL) && eglInitialize(dpy, &major, NULL) && eglInitialize(dpy, NULL, &minor));
    CHECK(major == 1 && minor == 4 && !strncmp(eglQueryString(dpy, EGL_VERSION), "1.4 ", 4));
    CHECK(!strcmp(eglQueryString(dpy, EGL_CLIENT_APIS), "OpenVG"));
    EGL_FAILS(eglQueryString(dpy, EGL_WIDTH), EGL_BAD_PARAMETER);
    EGL_FAILS(eglCreateContext(dpy, RGBA, EGL_NO_CONTEXT, NULL), EGL_BAD_MATCH);
    EGL_FAILS(eglBindAPI(EGL_OPENGL_ES_API), EGL_BAD_PARAMETER);
    CHECK(eglBindAPI(EGL_OPENVG_API) && eglQueryAPI() == EGL_OPENVG_API);
    CHECK(eglGetProcAddress("vgFinish") == vgFinish && !eglGetProcAddress("glFinish") && !eglGetProcAddress(NULL));
}

/* 3.4 */
static void choosing(void) {
    EGLint count = 0;
    CHECK(eglGetConfigs(dpy, found, 2, &count) && count == 2);
    CHECK(eglGetConfigs(dpy, NULL, 0, &count) && count >= 9);
    EQ(choose(LIST(EGL_SURFACE_TYPE, 0, EGL_COLOR_BUFFER_TYPE, EGL_DONT_CARE, EGL_ALPHA_MASK_SIZE, 1,
                   EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT)), count);
    EGL_FAILS(eglGetConfigs(dpy, found, 2, NULL), EGL_BAD_PARAMETER);

    /* Old programs leave EGL_RENDERABLE_TYPE out. */
    CHECK(choose(LIST(EGL_RED_SIZE, 8, EGL_GREEN_SIZE, 8, EGL_BLUE_SIZE, 8, EGL_ALPHA_SIZE, 8)) && found[0] == RGBA);
    /* More bits in the channels that were asked for come first, then the smaller buffer, then fewer samples. */
    CHECK(choose(LIST(EGL_RED_SIZE, 5, EGL_GREEN_SIZE, 6, EGL_BLUE_SIZE, 5)) && found[0] == config_of(8, 8, 8, 0, 0, 0));
    CHECK(choose(NULL) && config_value(found[0], EGL_BUFFER_SIZE) == 16);
    CHECK(choose(LIST(EGL_SAMPLE_BUFFERS, 1)) && config_value(found[0], EGL_SAMPLES) == 4);
    CHECK(choose(LIST(EGL_CONFIG_ID, config_value(RGBA, EGL_CONFIG_ID), EGL_DEPTH_SIZE, 99)) == 1 && found[0] == RGBA);
    EQ(choose(LIST(EGL_RED_SIZE, 9)), 0);
    EQ(choose(LIST(EGL_LUMINANCE_SIZE, 1)), 0);
    EQ(choose(LIST(EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT)), 0);
    EQ(choose(LIST(EGL_MAX_PBUFFER_WIDTH, INT_MAX, EGL_TRANSPARENT_RED_VALUE, 7)), choose(NULL));
    EQ(choose(LIST(EGL_TRANSPARENT_TYPE, EGL_DONT_CARE, EGL_TRANSPARENT_RED_VALUE, 7)), 0);
    const EGLint bad[][3] = {
        {EGL_WIDTH, 1, EGL_NONE}, {EGL_RED_SIZE, -2, EGL_NONE}, {EGL_COLOR_BUFFER_TYPE, 5, EGL_NONE},
        {EGL_LEVEL, EGL_DONT_CARE, EGL_NONE}, {EGL_MATCH_NATIVE_PIXMAP, EGL_DONT_CARE, EGL_NONE},
    };
    EACH(i, COUNT(bad)) EGL_FAILS(eglChooseConfig(dpy, bad[i], found, 1, &count), EGL_BAD_ATTRIBUTE);
    EGL_FAILS(eglGetConfigAttrib(dpy, RGBA, EGL_MATCH_NATIVE_PIXMAP, &count), EGL_BAD_ATTRIBUTE);
    EGL_FAILS(eglGetConfigAttrib(dpy, BOGUS, EGL_RED_SIZE, &count), EGL_BAD_CONFIG);
    EGL_FAILS(eglGetConfigAttrib(dpy, RGBA, EGL_RED_SIZE, NULL), EGL_BAD_PARAMETER);
}

/* 3.5 */
static void surfaces(void) {
    EGLSurface surface = pbuffer(RGBA, 5, 3);
    const EGLint expected[][2] = {
        {EGL_WIDTH, 5}, {EGL_HEIGHT, 3}, {EGL_RENDER_BUFFER, EGL_BACK_BUFFER}, {EGL_LARGEST_PBUFFER, EGL_FALSE},
        {EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB}, {EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE},
        {EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT}, {EGL_PIXEL_ASPECT_RATIO, EGL_UNKNOWN},
        {EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE}, {EGL_CONFIG_ID, config_value(RGBA, EGL_CONFIG_ID)},
    };
    EACH(i, COUNT(expected)) EQ(surface_value(surface, expected[i][0]), expected[i][1]);
    EGL_FAILS(surface_value(surface, EGL_RED_SIZE) != -99, EGL_BAD_ATTRIBUTE);
    CHECK(eglSurfaceAttrib(dpy, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_DESTROYED));
    EQ(surface_value(surface, EGL_SWAP_BEHAVIOR), EGL_BUFFER_DESTROYED);
    EGL_FAILS(eglSurfaceAttrib(dpy, surface, EGL_MIPMAP_LEVEL, 0), EGL_BAD_PARAMETER);
    EGL_FAILS(eglBindTexImage(dpy, surface, EGL_BACK_BUFFER), EGL_BAD_SURFACE);
    EGL_FAILS(eglCopyBuffers(dpy, surface, 1), EGL_BAD_NATIVE_PIXMAP);
    CHECK(eglDestroySurface(dpy, surface));
    EGL_FAILS(eglDestroySurface(dpy, surface), EGL_BAD_SURFACE);

    EGL_FAILS(pbuffer(RGBA, -1, 1), EGL_BAD_PARAMETER);
    EGL_FAILS(pbuffer(BOGUS, 1, 1), EGL_BAD_CONFIG);
    EGL_FAILS(eglCreatePbufferSurface(dpy, RGBA, LIST(EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB)), EGL_BAD_ATTRIBUTE);
    CHECK(eglCreatePbufferSurface(dpy, RGBA, LIST(EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE)));
    EGL_FAILS(eglCreatePixmapSurface(dpy, RGBA, 1, NULL), EGL_BAD_MATCH);
    EGL_FAILS(eglCreateWindowSurface(dpy, RGBA, 0, NULL), EGL_BAD_NATIVE_WINDOW);
    EGL_FAILS(eglCreateWindowSurface(dpy, config_of(0, 0, 0, 8, 0, 0), 0, NULL), EGL_BAD_MATCH);

    /* A pbuffer has no pixels by default. */
    surface = eglCreatePbufferSurface(dpy, RGBA, NULL);
    enter(RGBA, surface);
    fill(RED, 0, 0, 1, 1);
    CHECK(surface_value(surface, EGL_WIDTH) == 0 && pixel(0, 0) == 0x12345678);
}

/* 3.7 to 3.9 */
static void binding(void) {
    EGLSurface first = pbuffer(RGBA, 4, 4), second = pbuffer(RGBA, 4, 4);
    EGLContext context = eglCreateContext(dpy, RGBA, EGL_NO_CONTEXT, NULL);
    EGL_FAILS(eglCreateContext(dpy, RGBA, BOGUS, NULL), EGL_BAD_CONTEXT);
    EGL_FAILS(eglCreateContext(dpy, RGBA, NULL, LIST(EGL_CONTEXT_CLIENT_VERSION, 1)), EGL_BAD_ATTRIBUTE);
    EQ(context_value(context, EGL_RENDER_BUFFER), EGL_NONE);
    EQ(context_value(context, EGL_CONTEXT_CLIENT_TYPE), EGL_OPENVG_API);
    CHECK(use(first, context));
    EQ(context_value(context, EGL_RENDER_BUFFER), EGL_BACK_BUFFER);
    EGL_FAILS(eglMakeCurrent(dpy, first, second, context), EGL_BAD_MATCH);
    EGL_FAILS(use(first, EGL_NO_CONTEXT), EGL_BAD_MATCH);
    EGL_FAILS(use(EGL_NO_SURFACE, context), EGL_BAD_MATCH);
    EGL_FAILS(use(pbuffer(config_of(5, 6, 5, 0, 0, 0), 1, 1), context), EGL_BAD_MATCH);
    EGL_FAILS(use(BOGUS, context), EGL_BAD_SURFACE);
    EGL_FAILS(use(first, BOGUS), EGL_BAD_CONTEXT);
    EGL_FAILS(eglGetCurrentSurface(0), EGL_BAD_PARAMETER);
    CHECK(eglGetCurrentContext() == context && eglGetCurrentSurface(EGL_READ) == first && eglGetCurrentDisplay() == dpy);

    /* State goes with the context; pixels and mask stay with the surface. */
    fill(RED, 0, 0, 4, 4);
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 0, 2, 4);
    vgSeti(VG_MASKING, VG_TRUE);
    CHECK(use(second, context));
    fill(GREEN, 0, 0, 4, 4);
    CHECK(pixel(0, 0) == GREEN && vgGeti(VG_MASKING));
    EGL_FAILS(eglSwapBuffers(dpy, first), EGL_BAD_SURFACE);
    CHECK(use(first, context) && eglSwapBuffers(dpy, first));
    fill(BLUE, 0, 0, 4, 4);
    CHECK(pixel(1, 0) == RED && pixel(2, 0) == BLUE);

    /* What is current outlives its handle. */
    CHECK(eglWaitClient() && eglWaitGL() && eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    EGL_FAILS(eglWaitNative(0), EGL_BAD_PARAMETER);
    CHECK(eglDestroySurface(dpy, first) && eglDestroyContext(dpy, context));
    VG_GIVES(fill(RED, 0, 0, 4, 4), VG_NO_ERROR);
    EGL_FAILS(eglWaitClient(), EGL_BAD_CURRENT_SURFACE);
    EGL_FAILS(eglWaitNative(EGL_CORE_NATIVE_ENGINE), EGL_BAD_CURRENT_SURFACE);
    EGL_FAILS(use(second, context), EGL_BAD_CONTEXT);
    context = enter(RGBA, second);
    CHECK(eglTerminate(dpy) && eglInitialize(dpy, NULL, NULL));
    VG_GIVES(fill(RED, 0, 0, 4, 4), VG_NO_ERROR);
    EGL_FAILS(eglDestroyContext(dpy, context), EGL_BAD_CONTEXT);
    CHECK(eglReleaseThread() && eglQueryAPI() == EGL_NONE);
    EQ(vgGetError(), VG_NO_CONTEXT_ERROR);
    EGL_FAILS(eglSwapInterval(dpy, 1), EGL_BAD_CONTEXT);

    /* The queries answer for the bound API. */
    eglBindAPI(EGL_OPENVG_API);
    context = eglCreateContext(dpy, RGBA, EGL_NO_CONTEXT, NULL);
    CHECK(eglReleaseThread() && use(pbuffer(RGBA, 1, 1), context) && !eglGetCurrentContext());
    CHECK(eglBindAPI(EGL_OPENVG_API) && eglGetCurrentContext() == context);
}

/* 3.7.1 */
static void sharing(void) {
    EGLSurface surface = pbuffer(RGBA, 4, 4);
    EGLContext owner = enter(RGBA, surface), partner = eglCreateContext(dpy, RGBA, owner, NULL);
    VGImage image = image_of(GREEN, 1, 1);
    vgSeti(VG_FILL_RULE, 0);
    CHECK(use(surface, eglCreateContext(dpy, RGBA, EGL_NO_CONTEXT, NULL)));
    VG_GIVES(vgDrawImage(image), VG_BAD_HANDLE_ERROR);
    CHECK(use(surface, owner));
    EQ(vgGetError(), VG_ILLEGAL_ARGUMENT_ERROR);
    CHECK(eglDestroyContext(dpy, owner) && use(surface, partner));
    EQ(image_pixel(image, 0, 0), GREEN);

    EGLDisplay other = eglGetDisplay((EGLNativeDisplayType)1);
    EGLint count;
    CHECK(eglInitialize(other, NULL, NULL) && eglGetConfigs(other, found, 1, &count));
    EGL_FAILS(eglCreateContext(other, found[0], partner, NULL), EGL_BAD_MATCH);
    CHECK(eglTerminate(other));
}

static EGLSurface from_image(VGImage image, EGLConfig config) {
    return eglCreatePbufferFromClientBuffer(dpy, EGL_OPENVG_IMAGE, (EGLClientBuffer)(uintptr_t)image, config, NULL);
}

/* 3.5.3 */
static void images_as_surfaces(void) {
    EGLSurface plain = pbuffer(RGBA, 4, 4);
    EGLContext context = enter(RGBA, plain);
    VGImage image = image_of(GREEN, 4, 2), child = vgChildImage(image, 0, 0, 1, 1);
    EGL_FAILS(from_image(image, RGBA), EGL_BAD_ACCESS);
    vgDestroyImage(child);
    EGL_FAILS(from_image(child, RGBA), EGL_BAD_PARAMETER);
    EGL_FAILS(from_image(image, config_of(5, 6, 5, 0, 0, 0)), EGL_BAD_MATCH);
    EGL_FAILS(eglCreatePbufferFromClientBuffer(dpy, 0, (EGLClientBuffer)(uintptr_t)image, RGBA, NULL), EGL_BAD_PARAMETER);
    EGLSurface surface = from_image(image, RGBA);
    EGL_FAILS(from_image(image, RGBA), EGL_BAD_ACCESS);
    CHECK(surface_value(surface, EGL_WIDTH) == 4 && surface_value(surface, EGL_HEIGHT) == 2 && use(surface, context));
    fill(RED, 0, 0, 1, 1);
    VG_GIVES(vgDrawImage(image), VG_IMAGE_IN_USE_ERROR);
    CHECK(use(plain, context));
    vgDrawImage(image);
    CHECK(pixel(0, 0) == RED && pixel(3, 1) == GREEN);

    VGPaint paint = vgCreatePaint();
    vgPaintPattern(paint, image);
    EGL_FAILS(use(surface, context), EGL_BAD_ACCESS);
    vgDestroyPaint(paint);
    vgDestroyImage(image);
    CHECK(use(surface, context) && pixel(0, 0) == RED);

    image = vgCreateImage(VG_lRGBA_8888_PRE, 1, 1, VG_IMAGE_QUALITY_FASTER);
    surface = from_image(image, RGBA);
    EQ(surface_value(surface, EGL_VG_COLORSPACE), EGL_VG_COLORSPACE_LINEAR);
    EQ(surface_value(surface, EGL_VG_ALPHA_FORMAT), EGL_VG_ALPHA_FORMAT_PRE);
    CHECK(eglDestroySurface(dpy, surface) && use(EGL_NO_SURFACE, EGL_NO_CONTEXT));
    EGL_FAILS(from_image(image, RGBA), EGL_BAD_ACCESS);
}

int main(void) {
    initializing();
    choosing();
    surfaces();
    binding();
    sharing();
    images_as_surfaces();
    return finish();
}

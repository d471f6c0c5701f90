/* Window surfaces, judged by screenshots. Needs an X server without a window manager. */
#include "../check.h"
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <time.h>

static Display *x11;
static Window window;

/* The colour on the screen, with y down as X11 has it. */
static VGuint shown(int x, int y) {
    XWindowAttributes about;
    XGetWindowAttributes(x11, window, &about);
    XImage *shot = XGetImage(x11, window, x, y, 1, 1, AllPlanes, ZPixmap);
    unsigned long value = XGetPixel(shot, 0, 0), color = 0;
    unsigned long masks[] = {about.visual->red_mask, about.visual->green_mask, about.visual->blue_mask};
    EACH(i, 3) color = color << 8 | (value & masks[i]) * 255 / masks[i];
    XDestroyImage(shot);
    return color << 8 | 255;
}

/* The window's creation is left in Xlib's queue, as programs leave it. */
static EGLSurface open_window(EGLConfig config, const EGLint *attributes) {
    window = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 5, 7, 61, 40, 0, 0, 0);
    XMapWindow(x11, window);
    EGLSurface surface = eglCreateWindowSurface(dpy, config, window, attributes);
    enter(config, surface);
    return surface;
}

static int has_size(EGLSurface surface, int width, int height) {
    return surface_value(surface, EGL_WIDTH) == width && surface_value(surface, EGL_HEIGHT) == height;
}

static void resize(int width, int height) {
    XResizeWindow(x11, window, width, height);
    XSync(x11, False);
}

static void swapping(EGLConfig config, const EGLint *attributes) {
    EGLSurface surface = open_window(config, attributes);
    CHECK(has_size(surface, 61, 40) && eglSurfaceAttrib(dpy, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
    EQ(context_value(eglGetCurrentContext(), EGL_RENDER_BUFFER), EGL_BACK_BUFFER);
    clear(BLUE);
    fill(RED, 0, 0, 10, 10);
    vgFinish();
    EQ(shown(0, 39), BLACK);
    CHECK(eglSwapBuffers(dpy, surface));
    CHECK(shown(0, 39) == RED && shown(9, 30) == RED && shown(10, 30) == BLUE && shown(9, 29) == BLUE);
    fill(GREEN, 60, 39, 1, 1);
    CHECK(eglSwapBuffers(dpy, surface));
    CHECK(shown(60, 0) == GREEN && shown(59, 0) == BLUE && shown(0, 39) == RED);
    CHECK(eglDestroySurface(dpy, surface));
}

static void resizing(void) {
    EGLSurface surface = open_window(RGBA, NULL);
    clear(BLUE);
    fill(RED, 0, 0, 10, 10);
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 0, 5, 5);
    vgSeti(VG_MASKING, VG_TRUE);
    /* The surface takes the new size before it is copied (section 3.9.1.1). */
    resize(30, 20);
    CHECK(eglSwapBuffers(dpy, surface));
    CHECK(shown(0, 19) == RED && shown(29, 0) == BLUE && has_size(surface, 30, 20));

    resize(90, 70);
    CHECK(has_size(surface, 90, 70));
    fill(GREEN, 0, 0, 90, 70);
    CHECK(eglSwapBuffers(dpy, surface));
    CHECK(shown(89, 0) == GREEN && shown(5, 69) == GREEN && shown(4, 69) == RED);

    /* More than the 16 MiB that one request can carry. */
    resize(2300, 1900);
    CHECK(use(surface, eglGetCurrentContext()));
    clear(WHITE);
    fill(BLUE, 2299, 0, 1, 1);
    CHECK(eglSwapBuffers(dpy, surface));
    CHECK(shown(0, 0) == WHITE && shown(2299, 1899) == BLUE && shown(2299, 1898) == WHITE);
}

static void intervals_and_errors(void) {
    EGLSurface surface = open_window(RGBA, NULL);
    EGLContext context = eglGetCurrentContext();
    /* Any interval is clamped to the config's range, and each frame is shown. */
    const EGLint intervals[] = {0, 2, -5, INT_MAX, 0};
    time_t begun = time(NULL);
    EACH(i, COUNT(intervals)) {
        clear(i % 2 ? RED : GREEN);
        CHECK(eglSwapInterval(dpy, intervals[i]) && eglSwapBuffers(dpy, surface));
        EQ(shown(1, 1), i % 2 ? RED : GREEN);
    }
    CHECK(time(NULL) - begun < 120);

    EGL_FAILS(eglCreateWindowSurface(dpy, RGBA, window, NULL), EGL_BAD_ALLOC);
    XDestroyWindow(x11, window);
    XSync(x11, False);
    EGL_FAILS(eglSwapBuffers(dpy, surface), EGL_BAD_NATIVE_WINDOW);
    CHECK(use(EGL_NO_SURFACE, EGL_NO_CONTEXT));
    EGL_FAILS(use(surface, context), EGL_BAD_NATIVE_WINDOW);
    CHECK(eglDestroySurface(dpy, surface));
    EGL_FAILS(eglCreateWindowSurface(dpy, RGBA, window, NULL), EGL_BAD_NATIVE_WINDOW);
}

/* A window with an alpha channel holds premultiplied colour. The default display finds the server by DISPLAY. */
static void translucent_window(void) {
    XVisualInfo deep;
    if (DefaultDepth(x11, DefaultScreen(x11)) != 24) return;
    CHECK(XMatchVisualInfo(x11, DefaultScreen(x11), 32, TrueColor, &deep));
    XSetWindowAttributes set = {.colormap = XCreateColormap(x11, DefaultRootWindow(x11), deep.visual, AllocNone)};
    window = XCreateWindow(x11, DefaultRootWindow(x11), 0, 0, 8, 8, 0, 32, InputOutput, deep.visual, CWColormap | CWBorderPixel, &set);
    XMapWindow(x11, window);
    XSync(x11, False);
    finish();
    start(EGL_DEFAULT_DISPLAY);
    EGLSurface surface = eglCreateWindowSurface(dpy, RGBA, window, NULL);
    enter(RGBA, surface);
    clear(0xff000080);
    CHECK(eglSwapBuffers(dpy, surface));
    EQ(shown(0, 0), 0x800000ff);
}

int main(void) {
    if (!(x11 = XOpenDisplay(NULL))) return 2;
    start(x11);
    EQ(config_value(RGBA, EGL_NATIVE_VISUAL_ID), XVisualIDFromVisual(DefaultVisual(x11, DefaultScreen(x11))));
    EQ(config_value(RGBA, EGL_NATIVE_VISUAL_TYPE), TrueColor);
    swapping(RGBA, NULL);
    swapping(RGBA, LIST(EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE));
    swapping(config_of(5, 6, 5, 0, 0, 0), LIST(EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER));
    swapping(config_of(8, 8, 8, 8, 0, 4), NULL);
    resizing();
    intervals_and_errors();
    translucent_window();
    int status = finish();
    XCloseDisplay(x11);
    return status;
}

/* Window surfaces beside the program's own use of Xlib. It ends by killing the server that XVFB_PID names. */
#include "../check.h"
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static Display *x11;
static Window window;

static VGuint shown(int x, int y) {
    XImage *shot = XGetImage(x11, window, x, y, 1, 1, AllPlanes, ZPixmap);
    VGuint color = XGetPixel(shot, 0, 0) << 8 | 255;
    XDestroyImage(shot);
    return color;
}

/* The window is not mapped. */
static EGLSurface open_window(int is_default_display, const EGLint *attributes) {
    if (!(x11 = XOpenDisplay(NULL))) exit(2);
    window = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, 20, 20, 0, 0, 0);
    if (is_default_display) XSync(x11, False);
    start(is_default_display ? EGL_DEFAULT_DISPLAY : x11);
    EGLSurface surface = eglCreateWindowSurface(dpy, RGBA, window, attributes);
    enter(RGBA, surface);
    return surface;
}

static int show(EGLSurface surface, VGuint color) {
    clear(color);
    return eglSwapBuffers(dpy, surface);
}

static void swaps_keep_their_place_among_requests(void) {
    EGLSurface surface = open_window(0, LIST(EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE));
    XMapWindow(x11, window);
    CHECK(show(surface, RED) && shown(0, 0) == RED);
    XResizeWindow(x11, window, 50, 20);
    CHECK(show(surface, RED) && show(surface, GREEN) && shown(49, 0) == GREEN);
    XGrabServer(x11);
    CHECK(show(surface, BLUE) && shown(0, 0) == BLUE);
    XUngrabServer(x11);

    /* With no alpha in the window, premultiplied colour shows as it is stored. */
    CHECK(show(surface, 0xffffff40) && shown(0, 0) == 0x404040ff);
    /* A window that is not current can be swapped. */
    clear(RED);
    CHECK(use(EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglSwapBuffers(dpy, surface) && shown(0, 0) == RED);

    /* Programs close the display first. */
    XCloseDisplay(x11);
    EGL_FAILS(eglSwapBuffers(dpy, surface), EGL_BAD_NATIVE_WINDOW);
    finish();
}

static int count_of_class(EGLint class, EGLint surfaces) {
    EGLint count = -1;
    CHECK(eglChooseConfig(dpy, LIST(EGL_NATIVE_VISUAL_TYPE, class, EGL_SURFACE_TYPE, surfaces), NULL, 0, &count));
    return count;
}

static int exit_well(Display *display, XErrorEvent *error) {
    (void)display, (void)error;
    exit(0);
}

static void an_error_handler_can_exit(void) {
    int status = -1;
    if (!fork()) {
        EGLSurface surface = open_window(0, NULL);
        XSetErrorHandler(exit_well);
        XMapWindow(x11, None);
        show(surface, RED);
        XSync(x11, False);
        _exit(1);
    }
    wait(&status);
    EQ(status, 0);
}

static void the_default_display_has_a_visual_and_can_be_lost(void) {
    EGLSurface surface = open_window(1, NULL);
    EQ(config_value(RGBA, EGL_NATIVE_VISUAL_ID), XVisualIDFromVisual(DefaultVisual(x11, DefaultScreen(x11))));
    CHECK(count_of_class(TrueColor, EGL_WINDOW_BIT) > 0 && count_of_class(PseudoColor, EGL_WINDOW_BIT) == 0);
    /* The class counts only where windows are wanted (section 3.4.1). */
    CHECK(count_of_class(PseudoColor, EGL_PBUFFER_BIT) > 0);

    CHECK(show(surface, RED) && !kill(atoi(getenv("XVFB_PID")), SIGTERM));
    while (show(surface, GREEN)) {}
    EQ(eglGetError(), EGL_BAD_NATIVE_WINDOW);
    CHECK(!show(surface, GREEN) && signal(SIGPIPE, SIG_DFL) == SIG_DFL);
    finish();
}

int main(void) {
    signal(SIGPIPE, SIG_DFL);
    an_error_handler_can_exit();
    swaps_keep_their_place_among_requests();
    the_default_display_has_a_visual_and_can_be_lost();
    return failures != 0;
}

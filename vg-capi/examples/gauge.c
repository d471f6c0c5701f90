/* An animated gauge in an X11 window. It runs until a key is pressed, or for the number of frames given.
 *
 *     cc gauge.c $(pkg-config --cflags --libs openvg) -lX11 -lm -o gauge
 */
#include <EGL/egl.h>
#include <VG/openvg.h>
#include <VG/vgu.h>
#include <X11/Xlib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The dial has a radius of 100 units, and its scale runs clockwise from START over SWEEP degrees. */
#define START 225.0f
#define SWEEP 270.0f

static VGPath new_path(void) {
    return vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1, 0, 0, 0, VG_PATH_CAPABILITY_ALL);
}

/* Draws the path and empties it for the next shape. */
static void draw(VGPath path, VGPaint paint, VGPaintMode mode) {
    vgSetPaint(paint, mode);
    vgDrawPath(path, mode);
    vgClearPath(path, VG_PATH_CAPABILITY_ALL);
}

static void draw_gauge(int width, int height, float value) {
    static const VGfloat backdrop[] = {0.06f, 0.07f, 0.09f, 1}, across[] = {-80, 0, 80, 0};
    static const VGfloat stops[] = {0, 0.1f, 0.8f, 0.5f, 1, 0.6f, 1, 0.8f, 0.1f, 1, 1, 1, 0.2f, 0.2f, 1};
    static const VGfloat needle[] = {-14, -4, 70, 0, -14, 4};
    VGPath path = new_path();
    VGPaint plain = vgCreatePaint(), heat = vgCreatePaint();
    vgSetParameteri(heat, VG_PAINT_TYPE, VG_PAINT_TYPE_LINEAR_GRADIENT);
    vgSetParameterfv(heat, VG_PAINT_LINEAR_GRADIENT, 4, across);
    vgSetParameterfv(heat, VG_PAINT_COLOR_RAMP_STOPS, 15, stops);

    vgSetfv(VG_CLEAR_COLOR, 4, backdrop);
    vgClear(0, 0, width, height);
    float scale = fminf(width, height) / 220;
    vgLoadIdentity();
    vgTranslate(width / 2.0f, height / 2.0f);
    vgScale(scale, scale);

    vgSetColor(plain, 0x232833ff);
    vguEllipse(path, 0, 0, 200, 200);
    draw(path, plain, VG_FILL_PATH);

    vgSeti(VG_STROKE_CAP_STYLE, VG_CAP_ROUND);
    vgSetf(VG_STROKE_LINE_WIDTH, 10);
    vguArc(path, 0, 0, 172, 172, START, -SWEEP * value, VGU_ARC_OPEN);
    draw(path, heat, VG_STROKE_PATH);

    vgSetColor(plain, 0xe8ecf2ff);
    vgSetf(VG_STROKE_LINE_WIDTH, 1.5f);
    for (int tick = 0; tick <= 30; tick++) {
        float angle = (START - SWEEP * tick / 30) * 3.14159265f / 180, inner = tick % 5 ? 70 : 62;
        vguLine(path, inner * cosf(angle), inner * sinf(angle), 75 * cosf(angle), 75 * sinf(angle));
    }
    draw(path, plain, VG_STROKE_PATH);

    vgRotate(START - SWEEP * value);
    vguPolygon(path, needle, 3, VG_TRUE);
    draw(path, plain, VG_FILL_PATH);
    vguEllipse(path, 0, 0, 16, 16);
    draw(path, plain, VG_FILL_PATH);

    vgDestroyPath(path);
    vgDestroyPaint(plain);
    vgDestroyPaint(heat);
}

static void require(int condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "gauge: cannot %s (EGL error %#x)\n", what, (unsigned)eglGetError());
    exit(1);
}

int main(int argc, char **argv) {
    long frames = argc > 1 ? atol(argv[1]) : -1;
    Display *x11 = XOpenDisplay(NULL);
    require(x11 != NULL, "open the X display");
    Window window = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, 480, 480, 0, 0, 0);
    Atom closing = XInternAtom(x11, "WM_DELETE_WINDOW", False);
    XSetWMProtocols(x11, window, &closing, 1);
    XStoreName(x11, window, "Gauge");
    XSelectInput(x11, window, KeyPressMask);
    XMapWindow(x11, window);

    static const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLDisplay display = eglGetDisplay(x11);
    EGLConfig config;
    EGLint count, width, height;
    require(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENVG_API), "start EGL");
    require(eglChooseConfig(display, wanted, &config, 1, &count) && count, "find a config");
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    require(surface && eglMakeCurrent(display, surface, surface, context), "draw in the window");

    for (long frame = 0; frame != frames; frame++) {
        XEvent event;
        if (XCheckTypedEvent(x11, KeyPress, &event) || XCheckTypedEvent(x11, ClientMessage, &event)) break;
        eglQuerySurface(display, surface, EGL_WIDTH, &width);
        eglQuerySurface(display, surface, EGL_HEIGHT, &height);
        draw_gauge(width, height, 0.5f + 0.48f * sinf(frame / 50.0f));
        require(eglSwapBuffers(display, surface) && vgGetError() == VG_NO_ERROR, "show a frame");
    }

    eglReleaseThread();
    eglTerminate(display);
    XCloseDisplay(x11);
    return 0;
}

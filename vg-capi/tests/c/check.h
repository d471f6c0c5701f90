/* Checks and set-up for the test programs. A failed check is printed, and `finish` then returns 1. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <VG/openvg.h>
#include <VG/vgext.h>
#include <VG/vgu.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int failures;
static EGLDisplay dpy;

static inline void report(int ok, const char *file, int line, const char *what, long long got, long long wanted) {
    if (ok) return;
    fprintf(stderr, "%s:%d: %s is %lld (%#llx), not %lld (%#llx)\n", file, line, what, got, got, wanted, wanted);
    __atomic_fetch_add(&failures, 1, __ATOMIC_RELAXED);
}

#define COMPARE(got, wanted, test) do { \
    long long a_ = (long long)(got), b_ = (long long)(wanted); \
    report(test, __FILE__, __LINE__, #got, a_, b_); \
} while (0)
#define EQ(got, wanted) COMPARE(got, wanted, a_ == b_)
#define NEAR(got, wanted, slack) COMPARE(got, wanted, llabs(a_ - b_) <= (slack))
#define CHECK(condition) EQ(!!(condition), 1)
/* The call leaves this error in the context. */
#define VG_GIVES(call, error) do { (void)(call); EQ(vgGetError(), error); } while (0)
/* The call returns false or null, with this error. */
#define EGL_FAILS(call, error) do { CHECK(!(call)); EQ(eglGetError(), error); } while (0)

#define LIST(...) ((const EGLint[]){__VA_ARGS__, EGL_NONE})
#define FLOATS(...) ((const VGfloat[]){__VA_ARGS__})
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define EACH(i, count) for (int i = 0; i < (count); i++)

/* Colours are 0xRRGGBBAA, which is VG_sRGBA_8888. */
#define RED 0xff0000ffu
#define GREEN 0x00ff00ffu
#define BLUE 0x0000ffffu
#define WHITE 0xffffffffu
#define BLACK 0x000000ffu

static inline void start(EGLNativeDisplayType native) {
    dpy = eglGetDisplay(native);
    if (!eglInitialize(dpy, NULL, NULL) || !eglBindAPI(EGL_OPENVG_API)) exit(2);
}

static inline int finish(void) {
    if (eglGetCurrentContext()) EQ(vgGetError(), VG_NO_ERROR);
    CHECK(eglReleaseThread() && eglTerminate(dpy));
    return failures != 0;
}

static inline EGLint config_value(EGLConfig config, EGLint name) {
    EGLint value = -99;
    eglGetConfigAttrib(dpy, config, name, &value);
    return value;
}

static inline EGLint surface_value(EGLSurface surface, EGLint name) {
    EGLint value = -99;
    eglQuerySurface(dpy, surface, name, &value);
    return value;
}

static inline EGLint context_value(EGLContext context, EGLint name) {
    EGLint value = -99;
    eglQueryContext(dpy, context, name, &value);
    return value;
}

/* The config with exactly these sizes and samples. */
static inline EGLConfig config_of(int red, int green, int blue, int alpha, int luminance, int samples) {
    const EGLint names[] = {EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE, EGL_LUMINANCE_SIZE, EGL_SAMPLES};
    EGLint wanted[] = {red, green, blue, alpha, luminance, samples}, count = 0;
    EGLConfig all[64];
    eglGetConfigs(dpy, all, COUNT(all), &count);
    EACH(i, count) {
        int same = 1;
        EACH(n, COUNT(names)) same &= config_value(all[i], names[n]) == wanted[n];
        if (same) return all[i];
    }
    fprintf(stderr, "no config is %d%d%d%d L%d with %d samples\n", red, green, blue, alpha, luminance, samples);
    exit(2);
}

#define RGBA config_of(8, 8, 8, 8, 0, 0)

static inline EGLSurface pbuffer(EGLConfig config, int width, int height) {
    return eglCreatePbufferSurface(dpy, config, LIST(EGL_WIDTH, width, EGL_HEIGHT, height));
}

static inline EGLBoolean use(EGLSurface surface, EGLContext context) {
    return eglMakeCurrent(dpy, surface, surface, context);
}

/* Makes a surface current with a new context. */
static inline EGLContext enter(EGLConfig config, EGLSurface surface) {
    EGLContext context = eglCreateContext(dpy, config, EGL_NO_CONTEXT, NULL);
    if (eglGetCurrentContext()) EQ(vgGetError(), VG_NO_ERROR);
    CHECK(use(surface, context));
    return context;
}

static inline VGuint pixel(int x, int y) {
    VGuint value = 0x12345678;
    vgReadPixels(&value, 4, VG_sRGBA_8888, x, y, 1, 1);
    return value;
}

static inline VGuint image_pixel(VGImage image, int x, int y) {
    VGuint value = 0x12345678;
    vgGetImageSubData(image, &value, 4, VG_sRGBA_8888, x, y, 1, 1);
    return value;
}

static inline void clear_color(VGuint c) {
    vgSetfv(VG_CLEAR_COLOR, 4, FLOATS((c >> 24) / 255.f, (c >> 16 & 255) / 255.f, (c >> 8 & 255) / 255.f, (c & 255) / 255.f));
}

static inline void clear(VGuint color) {
    clear_color(color);
    vgClear(0, 0, INT_MAX, INT_MAX);
}

static inline VGImage image_of(VGuint color, int width, int height) {
    VGImage image = vgCreateImage(VG_sRGBA_8888, width, height, VG_IMAGE_QUALITY_NONANTIALIASED);
    clear_color(color);
    vgClearImage(image, 0, 0, width, height);
    return image;
}

static inline VGPath new_path(void) {
    return vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1, 0, 0, 0, VG_PATH_CAPABILITY_ALL);
}

static inline VGPath rectangle(float x, float y, float width, float height) {
    VGPath path = new_path();
    vguRect(path, x, y, width, height);
    return path;
}

static inline void paint_with(VGuint color) {
    VGPaint paint = vgCreatePaint();
    vgSetColor(paint, color);
    vgSetPaint(paint, VG_FILL_PATH | VG_STROKE_PATH);
    vgDestroyPaint(paint);
}

static inline void fill(VGuint color, float x, float y, float width, float height) {
    VGPath path = rectangle(x, y, width, height);
    paint_with(color);
    vgDrawPath(path, VG_FILL_PATH);
    vgDestroyPath(path);
}

static inline void fill_triangle(const VGfloat *corners) {
    VGPath path = new_path();
    vguPolygon(path, corners, 3, VG_TRUE);
    vgDrawPath(path, VG_FILL_PATH);
    vgDestroyPath(path);
}

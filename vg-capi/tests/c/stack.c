/* On the CPU executor any call fits a stack of 80 KiB. One that does not hits the guard and ends the program. */
#include "check.h"
#include <pthread.h>
#include <unistd.h>

enum { STACK = 80 << 10, GUARD = 1 << 20, SIDE = 40, BOTH = VG_FILL_PATH | VG_STROKE_PATH, ANY_QUALITY = 7 };

static const VGImageFormat formats[] = {VG_sRGBA_8888, VG_lRGBA_8888_PRE, VG_sRGB_565, VG_sL_8, VG_A_8, VG_BW_1};
static VGuint pixels[SIDE * SIDE];
static VGPath star;
static VGImage picture;

static void append(VGPath path, VGubyte command, const VGfloat *coordinates) {
    vgAppendPathData(path, 1, &command, coordinates);
}

static VGImage noise(VGImageFormat format) {
    VGImage image = vgCreateImage(format, SIDE, SIDE, ANY_QUALITY);
    EACH(i, COUNT(pixels)) pixels[i] = i * 0x9e3779b9u;
    vgImageSubData(image, pixels, 4 * SIDE, VG_sRGBA_8888, 0, 0, SIDE, SIDE);
    return image;
}

static void build_paths(void) {
    VGfloat a, b, c, d, matrix[9];
    star = new_path();
    vguPolygon(star, FLOATS(-3, 2, 45, 30, 2, 31, 38, 1, 20, 39), 5, VG_TRUE);
    vguRoundRect(star, 3, 3, 20, 20, 5, 5);
    vguArc(star, 20, 20, 30, 15, 10, 300, VGU_ARC_PIE);
    vguEllipse(star, 20, 20, 9, 9);
    vguLine(star, 0, 0, 9, 30);
    append(star, VG_CUBIC_TO_REL, FLOATS(30, -20, 0, -20, 30, 0));
    vguComputeWarpSquareToQuad(0, 0, 9, 1, 1, 8, 7, 7, matrix);

    VGPath other = new_path();
    vgAppendPath(other, star);
    vgTransformPath(other, star);
    CHECK(vgInterpolatePath(other, star, star, 0.5f));
    vgModifyPathCoords(other, 0, 1, FLOATS(1, 1));
    vgPointAlongPath(other, 0, 20, vgPathLength(other, 0, 20) / 2, &a, &b, &c, &d);
    vgPathBounds(other, &a, &b, &c, &d);
    vgPathTransformedBounds(other, &a, &b, &c, &d);
    vgDestroyPath(other);
}

/* Curves and dashes are halved until they are in view or out of it, which is the deepest recursion. */
static void draw_immense_paths(void) {
    const VGfloat scales[] = {1, 1e15f, 1e37f};
    VGPath path = new_path();
    append(path, VG_MOVE_TO_ABS, FLOATS(0, 0));
    append(path, VG_CUBIC_TO_ABS, FLOATS(1e38f, 0, 1e38f, 1e38f, 0, 1e38f));
    append(path, VG_CUBIC_TO_ABS, FLOATS(-1e38f, 1e38f, 0, 0, 0, 0));
    append(path, VG_SCCWARC_TO_ABS, FLOATS(1e38f, 1e38f, 0, 1e38f, 1e38f));
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_PATH_USER_TO_SURFACE);
    EACH(i, COUNT(scales)) EACH(dashed, 2) {
        vgScale(scales[i], scales[i]);
        vgSetf(VG_STROKE_LINE_WIDTH, 3 / scales[i]);
        vgSetfv(VG_STROKE_DASH_PATTERN, 2 * dashed, FLOATS(5 / scales[i], 2 / scales[i]));
        vgDrawPath(path, BOTH);
        vgLoadIdentity();
        vgFinish();
        /* At the largest scale there may be too many dashes. */
        VGErrorCode error = vgGetError();
        CHECK(error == VG_NO_ERROR || (dashed && error == VG_OUT_OF_MEMORY_ERROR));
    }
    vgDestroyPath(path);
}

static void stroke(void) {
    vgSetf(VG_STROKE_LINE_WIDTH, 7);
    EACH(style, 3) {
        vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_NONANTIALIASED + style);
        vgSeti(VG_STROKE_CAP_STYLE, VG_CAP_BUTT + style);
        vgSeti(VG_STROKE_JOIN_STYLE, VG_JOIN_MITER + style);
        vgSetfv(VG_STROKE_DASH_PATTERN, style == 2 ? 0 : 2, FLOATS(4, 3));
        vgDrawPath(star, BOTH);
    }
}

static void blend(void) {
    for (int mode = VG_BLEND_SRC; mode <= VG_BLEND_XOR_KHR; mode++) {
        if (mode > VG_BLEND_ADDITIVE && mode < VG_BLEND_OVERLAY_KHR) continue;
        vgSeti(VG_BLEND_MODE, mode);
        vgDrawPath(star, VG_FILL_PATH);
    }
    vgSeti(VG_BLEND_MODE, VG_BLEND_SRC_OVER);
}

/* Each paint with each way to draw an image, both in bytes and, under a colour transform, in floats. */
static void paint_and_draw_images(void) {
    static VGfloat stops[20][5];
    const VGfloat matrices[][9] = {
        {1, 0, 0, 0, 1, 0, 0, 0, 1}, {0.1f, 0.02f, 0, 0, 0.1f, 0, 3, 3, 1}, {1, 0, 0.01f, 0, 1, 0, 0, 0, 1}};
    EACH(i, COUNT(stops)) EACH(value, 5) stops[i][value] = i / 20.f;
    VGPaint paint = vgCreatePaint();
    vgSetPaint(paint, BOTH);
    vgPaintPattern(paint, picture);
    vgSetParameterfv(paint, VG_PAINT_RADIAL_GRADIENT, 5, FLOATS(20, 20, 15, 15, 20));
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_IMAGE_USER_TO_SURFACE);
    EACH(type, 4) EACH(way, 3) EACH(transformed, 2) {
        vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_COLOR + type);
        vgSetParameteri(paint, VG_PAINT_COLOR_RAMP_SPREAD_MODE, VG_COLOR_RAMP_SPREAD_PAD + way);
        vgSetParameteri(paint, VG_PAINT_PATTERN_TILING_MODE, VG_TILE_FILL + way + transformed);
        vgSetParameterfv(paint, VG_PAINT_COLOR_RAMP_STOPS, way ? 5 * COUNT(stops) : 10, stops[0]);
        vgSeti(VG_COLOR_TRANSFORM, transformed);
        vgSeti(VG_IMAGE_QUALITY, 1 << way);
        vgSeti(VG_IMAGE_MODE, VG_DRAW_IMAGE_NORMAL + (type + way) % 3);
        vgDrawPath(star, VG_FILL_PATH);
        EACH(i, COUNT(matrices)) {
            vgLoadMatrix(matrices[i]);
            vgDrawImage(picture);
        }
    }
    vgSeti(VG_COLOR_TRANSFORM, VG_FALSE);
    vgDestroyPaint(paint);
}

static void draw_glyphs(void) {
    VGFont font = vgCreateFont(2);
    vgSetGlyphToPath(font, 0, star, VG_FALSE, FLOATS(0, 0), FLOATS(2, 0));
    vgSetGlyphToImage(font, 1, picture, FLOATS(0, 0), FLOATS(2, 0));
    vgSeti(VG_PIXEL_LAYOUT, VG_PIXEL_LAYOUT_RGB_VERTICAL);
    vgDrawGlyphs(font, 2, (const VGuint[]){0, 1}, NULL, NULL, BOTH, VG_FALSE);
    vgSeti(VG_PIXEL_LAYOUT, VG_PIXEL_LAYOUT_UNKNOWN);
    vgClearGlyph(font, 1);
    vgDestroyFont(font);
}

static void mask_and_scissor(void) {
    VGMaskLayer layer = vgCreateMaskLayer(SIDE, SIDE);
    vgSetiv(VG_SCISSOR_RECTS, 8, (const VGint[]){1, 1, 20, 20, 10, 10, 25, 25});
    vgSeti(VG_SCISSORING, VG_TRUE);
    vgSeti(VG_MASKING, VG_TRUE);
    for (int operation = VG_CLEAR_MASK; operation <= VG_SUBTRACT_MASK; operation++) {
        vgMask(layer, operation, 1, 1, SIDE, SIDE);
        vgFillMaskLayer(layer, 0, 0, 9, 9, 0.5f);
        vgMask(picture, operation, 1, 1, SIDE, SIDE);
        vgRenderToMask(star, VG_FILL_PATH, operation);
        vgDrawPath(star, VG_FILL_PATH);
    }
    vgCopyMask(layer, 0, 0, 0, 0, SIDE, SIDE);
    vgDestroyMaskLayer(layer);
}

static void copy_pixels(void) {
    clear(RED);
    vgCopyPixels(1, 1, 0, 0, SIDE, SIDE);
    vgSetPixels(0, 0, picture, 0, 0, 9, 9);
    vgGetPixels(picture, 0, 0, 0, 0, SIDE, SIDE);
    vgWritePixels(pixels, 4 * SIDE, VG_lRGBA_8888, 0, 0, 9, 9);
    vgReadPixels(pixels, 4 * SIDE, VG_sRGB_565, 0, 0, SIDE, SIDE);
}

static void filter(VGImageFormat format) {
    static const VGshort weights[9] = {1, 2, 1, 2, 4, 2, 1, 2, 1};
    static const VGfloat matrix[20] = {1};
    static const VGubyte table[256];
    VGImage source = noise(format), target = noise(format), child = vgChildImage(target, 1, 1, 9, 9);
    vgColorMatrix(target, source, matrix);
    vgConvolve(target, source, 3, 3, 1, 1, weights, 0.1f, 0, VG_TILE_PAD);
    vgSeparableConvolve(target, source, 9, 9, 4, 4, weights, weights, 0.01f, 0, VG_TILE_REFLECT);
    vgGaussianBlur(target, source, 1, 9, VG_TILE_FILL);
    vgLookup(target, source, table, table, table, table, VG_TRUE, VG_TRUE);
    vgLookupSingle(target, source, pixels, VG_RED, VG_FALSE, VG_FALSE);
    vgCopyImage(child, 0, 0, picture, 0, 0, SIDE, SIDE, VG_TRUE);
    vgClearImage(vgGetParent(child), 0, 0, 5, 5);
    vgGetImageSubData(target, pixels, 4 * SIDE, VG_sRGBA_8888, 0, 0, SIDE, SIDE);
    vgDrawImage(child);
    vgDestroyImage(child), vgDestroyImage(target), vgDestroyImage(source);
}

static void draw_everything(EGLConfig config, EGLSurface surface) {
    enter(config, surface);
    CHECK(vgGetString(VG_RENDERER));
    picture = noise(VG_sRGBA_8888);
    build_paths();
    stroke();
    blend();
    paint_and_draw_images();
    draw_glyphs();
    mask_and_scissor();
    copy_pixels();
    CHECK(eglSwapBuffers(dpy, surface));
}

static void *call_everything(void *unused) {
    static uint16_t memory[SIDE * SIDE];
    EGLConfig configs[64];
    EGLint count = 0;
    start(EGL_DEFAULT_DISPLAY);
    CHECK(eglChooseConfig(dpy, LIST(EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT), configs, COUNT(configs), &count));

    /* Each way that a surface's pixels are blended: bytes, 565, grey, one bit, and 4 and 16 samples. */
    const EGLConfig kinds[] = {RGBA, config_of(0, 0, 0, 0, 8, 0), config_of(0, 0, 0, 0, 1, 0),
                               config_of(8, 8, 8, 8, 0, 4), config_of(8, 8, 8, 8, 0, 16)};
    EACH(i, COUNT(kinds)) draw_everything(kinds[i], pbuffer(kinds[i], SIDE, SIDE));
    EGLConfig rgb565 = config_of(5, 6, 5, 0, 0, 0);
    const EGLint *size = LIST(EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE);
    draw_everything(rgb565, eglCreateMemorySurfaceVG(dpy, rgb565, memory, 2 * SIDE, VG_sRGB_565, size));
    EACH(i, COUNT(formats)) filter(formats[i]);

    /* A frame that is large enough to start the other threads. */
    enter(RGBA, pbuffer(RGBA, 512, 512));
    build_paths();
    vgScale(12, 12);
    EACH(i, 30) vgDrawPath(star, BOTH);
    vgLoadIdentity();
    draw_immense_paths();

    EGLClientBuffer image = (EGLClientBuffer)(uintptr_t)noise(VG_sRGBA_8888);
    CHECK(use(eglCreatePbufferFromClientBuffer(dpy, EGL_OPENVG_IMAGE, image, RGBA, NULL), eglGetCurrentContext()));
    vgDrawPath(star, BOTH);
    finish();
    return unused;
}

int main(void) {
    /* A graphics driver takes what stack it likes. */
    const char *executor = getenv("VG_EXECUTOR");
    if (executor && strcmp(executor, "cpu")) return 0;

    /* Some systems have no thread with so small a stack. */
    long least = sysconf(_SC_THREAD_STACK_MIN);
    pthread_attr_t small;
    pthread_t thread;
    pthread_attr_init(&small);
    EQ(pthread_attr_setstacksize(&small, least > STACK ? least : STACK), 0);
    EQ(pthread_attr_setguardsize(&small, GUARD), 0);
    EQ(pthread_create(&thread, &small, call_everything, NULL), 0);
    pthread_join(thread, NULL);
    return failures != 0;
}

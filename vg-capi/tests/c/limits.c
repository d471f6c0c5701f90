/* Each limit at and past its value, sizes whose arithmetic overflows, and numbers that are not finite. */
#include "check.h"

#define ILLEGAL(call) VG_GIVES(call, VG_ILLEGAL_ARGUMENT_ERROR)
#define FINE(call) VG_GIVES(call, VG_NO_ERROR)

static void sizes(void) {
    int width = vgGeti(VG_MAX_IMAGE_WIDTH), height = vgGeti(VG_MAX_IMAGE_HEIGHT);
    CHECK(width >= 16384 && height >= 16384);
    EQ(image_pixel(image_of(RED, width, 1), width - 1, 0), RED);
    EQ(image_pixel(image_of(RED, 1, height), 0, height - 1), RED);
    FINE(vgCreateMaskLayer(width, 1));
    const int past[][2] = {{width + 1, 1}, {1, height + 1}, {65536, 65536}, {INT_MAX, INT_MAX}};
    EACH(i, COUNT(past)) {
        ILLEGAL(vgCreateImage(VG_sRGBA_8888, past[i][0], past[i][1], VG_IMAGE_QUALITY_FASTER));
        ILLEGAL(vgCreateMaskLayer(past[i][0], past[i][1]));
    }

    width = config_value(RGBA, EGL_MAX_PBUFFER_WIDTH);
    EGL_FAILS(pbuffer(RGBA, width + 1, 1), EGL_BAD_ALLOC);
    EGL_FAILS(pbuffer(RGBA, INT_MAX, INT_MAX), EGL_BAD_ALLOC);
    EGLSurface widest = eglCreatePbufferSurface(dpy, RGBA, LIST(EGL_WIDTH, INT_MAX, EGL_HEIGHT, 2, EGL_LARGEST_PBUFFER, 1));
    CHECK(width >= 16384 && surface_value(widest, EGL_WIDTH) == width && surface_value(widest, EGL_HEIGHT) == 2);
    enter(RGBA, widest);
    fill(RED, width - 1, 1, 5, 5);
    CHECK(pixel(width - 1, 1) == RED && pixel(width - 2, 1) != RED);
}

static void counts(void) {
    void *zeros = calloc(1 << 20, 1);
    /* Entries past the limit are ignored. */
    const int lists[][3] = {{VG_SCISSOR_RECTS, VG_MAX_SCISSOR_RECTS, 4}, {VG_STROKE_DASH_PATTERN, VG_MAX_DASH_COUNT, 1}};
    EACH(i, COUNT(lists)) EACH(extra, 2) {
        int most = vgGeti(lists[i][1]) * lists[i][2];
        FINE(vgSetiv(lists[i][0], most + 4 * extra, zeros));
        EQ(vgGetVectorSize(lists[i][0]), most);
        vgSetiv(lists[i][0], 0, NULL);
    }
    VGImage to = image_of(0, 2, 2), from = image_of(RED, 2, 2);
    EACH(extra, 2) {
        int error = extra ? VG_ILLEGAL_ARGUMENT_ERROR : VG_NO_ERROR;
        int square = vgGeti(VG_MAX_KERNEL_SIZE) + extra, separable = vgGeti(VG_MAX_SEPARABLE_KERNEL_SIZE) + extra;
        VG_GIVES(vgConvolve(to, from, square, square, 0, 0, zeros, 1, 0, VG_TILE_PAD), error);
        VG_GIVES(vgSeparableConvolve(to, from, separable, 1, 0, 0, zeros, zeros, 1, 0, VG_TILE_PAD), error);
        VG_GIVES(vgGaussianBlur(to, from, vgGetf(VG_MAX_GAUSSIAN_STD_DEVIATION) + extra, 1, VG_TILE_PAD), error);
    }
    EQ(image_pixel(to, 0, 0), RED);
    free(zeros);

    /* Zeros are VG_CLOSE_PATH, which has no coordinates. */
    int segments = 1 << 24;
    zeros = calloc(segments + 1, 1);
    VGPath path = vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1, 0, INT_MAX, INT_MAX, VG_PATH_CAPABILITY_ALL);
    VG_GIVES(vgAppendPathData(path, segments + 1, zeros, zeros), VG_OUT_OF_MEMORY_ERROR);
    FINE(vgAppendPathData(path, segments, zeros, zeros));
    VG_GIVES(vgAppendPathData(path, 1, zeros, zeros), VG_OUT_OF_MEMORY_ERROR);
    EQ(vgGetParameteri(path, VG_PATH_NUM_SEGMENTS), segments);
    ILLEGAL(vgPathLength(path, INT_MAX, INT_MAX));
    ILLEGAL(vgModifyPathCoords(path, 1, INT_MAX, zeros));
    vgDestroyPath(path);
    free(zeros);
}

static void overflowing_rectangles(void) {
    VGImage image = image_of(RED, 4, 4);
    VGuint one = RED;
    clear(GREEN);
    clear_color(BLUE);
    /* INT_MIN + INT_MAX is -1, so none of these reaches a pixel. */
    const int far[] = {INT_MAX, INT_MAX - 1, INT_MIN};
    EACH(i, COUNT(far)) {
        int at = far[i];
        FINE(vgClear(at, 0, INT_MAX, INT_MAX));
        FINE(vgClearImage(image, 0, at, INT_MAX, INT_MAX));
        FINE(vgSetPixels(at, at, image, 0, 0, INT_MAX, INT_MAX));
        FINE(vgGetPixels(image, 0, 0, at, at, INT_MAX, INT_MAX));
        FINE(vgCopyPixels(at, 0, 0, at, INT_MAX, INT_MAX));
        FINE(vgCopyImage(image, at, 0, image, 0, at, INT_MAX, INT_MAX, VG_FALSE));
        FINE(vgWritePixels(&one, INT_MAX, VG_sRGBA_8888, at, at, INT_MAX, INT_MAX));
        FINE(vgReadPixels(&one, INT_MIN, VG_sRGBA_8888, at, at, INT_MAX, INT_MAX));
        FINE(vgMask(image, VG_SET_MASK, at, at, INT_MAX, INT_MAX));
        ILLEGAL(vgChildImage(image, at, 0, INT_MAX, 1));
    }
    ILLEGAL(vgChildImage(image, 1, 0, INT_MAX, 1));
    CHECK(one == RED && pixel(0, 0) == GREEN && image_pixel(image, 0, 0) == RED);

    vgSetiv(VG_SCISSOR_RECTS, 8, (const VGint[]){2, 2, INT_MAX, INT_MAX, INT_MIN, INT_MIN, INT_MAX, INT_MAX});
    vgSeti(VG_SCISSORING, VG_TRUE);
    fill(BLUE, -1e30f, -1e30f, 2e30f, 2e30f);
    vgSeti(VG_SCISSORING, VG_FALSE);
    CHECK(pixel(1, 1) == GREEN && pixel(2, 2) == BLUE && pixel(7, 7) == BLUE);
}

/* Puts `bad` into one kind of value and draws with it. */
static void spoil(int kind, float bad) {
    VGPath path = rectangle(2, 2, 3, 3);
    VGPaint paint = vgCreatePaint();
    vgSetPaint(paint, VG_FILL_PATH | VG_STROKE_PATH);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_COLOR + kind % 3);
    switch (kind) {
    case 0: vgSetParameterfv(paint, VG_PAINT_COLOR, 4, FLOATS(bad, 0, 0, bad)); break;
    case 1: vgSetParameterfv(paint, VG_PAINT_LINEAR_GRADIENT, 4, FLOATS(0, bad, 1, 1)); break;
    case 2: vgSetParameterfv(paint, VG_PAINT_RADIAL_GRADIENT, 5, FLOATS(0, 0, bad, 0, bad)); break;
    case 3: vgModifyPathCoords(path, 1, 1, &bad); break;
    case 4: vgSetParameterfv(paint, VG_PAINT_COLOR_RAMP_STOPS, 5, FLOATS(bad, bad, 0, 0, 1)); break;
    case 5: vgAppendPathData(path, 1, (const VGubyte[]){VG_LCWARC_TO_REL}, FLOATS(bad, 1, bad, 1, 1)); break;
    case 6: vgSetf(VG_STROKE_LINE_WIDTH, bad); break;
    case 7: vgSetf(VG_STROKE_MITER_LIMIT, bad); break;
    case 8: vgSetfv(VG_STROKE_DASH_PATTERN, 2, FLOATS(1, bad)); break;
    case 9: vgSetfv(VG_STROKE_DASH_PATTERN, 2, FLOATS(1, 1)), vgSetf(VG_STROKE_DASH_PHASE, bad); break;
    case 10: vgSetfv(VG_COLOR_TRANSFORM_VALUES, 8, FLOATS(bad, 1, 1, 1, 0, 0, 0, bad)); break;
    default: vgSeti(VG_MATRIX_MODE, VG_MATRIX_PATH_USER_TO_SURFACE + kind - 11), vgScale(bad, 1);
    }
    vgSeti(VG_COLOR_TRANSFORM, kind == 10);
    vgDrawPath(path, VG_FILL_PATH | VG_STROKE_PATH);
    vgDrawImage(image_of(BLUE, 2, 2));
    vgSeti(VG_COLOR_TRANSFORM, VG_FALSE);
    vgLoadIdentity();
}

static void not_finite(void) {
    const float values[] = {NAN, INFINITY, -INFINITY};
    EACH(kind, 15) EACH(i, COUNT(values)) {
        enter(RGBA, pbuffer(RGBA, 8, 8));
        fill(RED, 7, 0, 1, 1);
        /* The scissor keeps the spoilt draw, whatever it does, off the one before. */
        vgSetiv(VG_SCISSOR_RECTS, 4, (const VGint[]){0, 0, 7, 8});
        vgSeti(VG_SCISSORING, VG_TRUE);
        spoil(kind, values[i]);
        fill(GREEN, 3, 3, 1, 1);
        CHECK(pixel(7, 0) == RED && pixel(3, 3) == GREEN);
    }
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    enter(RGBA, pbuffer(RGBA, 8, 8));
    overflowing_rectangles();
    counts();
    sizes();
    not_finite();
    return finish();
}

/* Rules of the OpenVG specification, each with its expected value taken from the text or from arithmetic. */

#include <EGL/egl.h>
#include <VG/openvg.h>
#include <VG/vgu.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 16, ALL = VG_PATH_CAPABILITY_ALL };

static int failures;

#define CHECK(condition) \
    ((condition) ? (void)0 : (void)(failures++, printf("%s:%d: %s\n", __func__, __LINE__, #condition)))
#define NEAR(value, expected, margin) CHECK(fabs((double)(value) - (expected)) <= (margin))
#define GIVES(error, call) CHECK(((void)(call), vgGetError() == (error)))
#define ILLEGAL(call) GIVES(VG_ILLEGAL_ARGUMENT_ERROR, call)
#define ARRAY(...) ((const VGfloat[]){__VA_ARGS__})
#define FLOATS(...) (VGint)(sizeof ARRAY(__VA_ARGS__) / sizeof(VGfloat)), ARRAY(__VA_ARGS__)

static VGuint pixel(VGint x, VGint y) {
    VGuint value = 0;
    vgReadPixels(&value, 4, VG_sRGBA_8888, x, y, 1, 1);
    return value;
}

static VGuint texel(VGImage image, VGint x, VGint y) {
    VGuint value = 0;
    vgGetImageSubData(image, &value, 4, VG_sRGBA_8888, x, y, 1, 1);
    return value;
}

static VGPath empty_path(void) { return vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1, 0, 0, 0, ALL); }

static VGPath make_path(VGint count, const VGubyte *segments, const VGfloat *coordinates) {
    VGPath path = empty_path();
    vgAppendPathData(path, count, segments, coordinates);
    return path;
}

static void fill_rect(VGfloat x, VGfloat y, VGfloat width, VGfloat height) {
    VGPath path = empty_path();
    vguRect(path, x, y, width, height);
    vgDrawPath(path, VG_FILL_PATH);
    vgDestroyPath(path);
}

static VGPaint use_color(VGuint rgba) {
    VGPaint paint = vgCreatePaint();
    vgSetColor(paint, rgba);
    vgSetPaint(paint, VG_FILL_PATH);
    return paint;
}

static VGImage flat_image(VGImageFormat format, VGint width, VGint height, VGuint rgba) {
    VGImage image = vgCreateImage(format, width, height, VG_IMAGE_QUALITY_NONANTIALIASED);
    for (VGint x = 0; x < width; x++) vgImageSubData(image, &rgba, 0, VG_sRGBA_8888, x, 0, 1, height);
    return image;
}

static int has_bounds(VGPath path, VGfloat x, VGfloat y, VGfloat width, VGfloat height) {
    VGfloat box[4];
    vgPathBounds(path, &box[0], &box[1], &box[2], &box[3]);
    return fabs(box[0] - x) + fabs(box[1] - y) + fabs(box[2] - width) + fabs(box[3] - height) < 1e-3;
}

/* Section 5.2. */
static void parameters_convert_and_keep_what_was_given(void) {
    VGint ints[4];
    VGfloat floats[8];
    vgSetf(VG_STROKE_DASH_PHASE, -0.25f);
    CHECK(vgGeti(VG_STROKE_DASH_PHASE) == -1 && vgGetf(VG_STROKE_DASH_PHASE) == -0.25f);
    vgSetf(VG_STROKE_LINE_WIDTH, 1e20f);
    CHECK(vgGeti(VG_STROKE_LINE_WIDTH) == 0x7fffffff);
    vgSetf(VG_STROKE_MITER_LIMIT, 0.5f);
    CHECK(vgGetf(VG_STROKE_MITER_LIMIT) == 0.5f);
    vgSetf(VG_FILL_RULE, VG_NON_ZERO + 0.75f);
    CHECK(vgGeti(VG_FILL_RULE) == VG_NON_ZERO);
    vgSetfv(VG_SCISSOR_RECTS, FLOATS(-1.5f, 1.5f, -3, 4));
    vgGetiv(VG_SCISSOR_RECTS, 4, ints);
    CHECK(ints[0] == -2 && ints[1] == 1 && ints[2] == -3);
    vgSetfv(VG_STROKE_DASH_PATTERN, FLOATS(1, -2, 3));
    vgGetfv(VG_STROKE_DASH_PATTERN, 3, floats);
    CHECK(vgGetVectorSize(VG_STROKE_DASH_PATTERN) == 3 && floats[1] == -2);
    GIVES(VG_NO_ERROR, vgSetfv(VG_STROKE_DASH_PATTERN, 0, NULL));

    ILLEGAL(vgSetf(VG_STROKE_DASH_PATTERN, 1));
    ILLEGAL(vgGetf(VG_CLEAR_COLOR));
    ILLEGAL(vgSetfv(VG_CLEAR_COLOR, FLOATS(1, 1, 1)));
    ILLEGAL(vgSetfv(VG_SCISSOR_RECTS, FLOATS(1, 1, 1, 1, 1)));
    ILLEGAL(vgSetfv(VG_STROKE_LINE_WIDTH, FLOATS(1, 1)));
    ILLEGAL(vgGetfv(VG_CLEAR_COLOR, 5, floats));
    ILLEGAL(vgGetfv(VG_CLEAR_COLOR, 0, floats));
    ILLEGAL(vgSeti(VG_IMAGE_QUALITY, VG_IMAGE_QUALITY_FASTER | VG_IMAGE_QUALITY_BETTER));
    CHECK(vgGetVectorSize(VG_SCISSOR_RECTS) == 4);
}

static void read_only_parameters_stay_as_they_are(void) {
    VGint most = vgGeti(VG_MAX_DASH_COUNT);
    VGImage image = flat_image(VG_A_8, 3, 2, 0);
    GIVES(VG_NO_ERROR, vgSeti(VG_MAX_DASH_COUNT, 1));
    GIVES(VG_NO_ERROR, vgSeti(VG_SCREEN_LAYOUT, VG_PIXEL_LAYOUT_RGB_VERTICAL));
    GIVES(VG_NO_ERROR, vgSetParameteri(image, VG_IMAGE_WIDTH, 9));
    GIVES(VG_NO_ERROR, vgSeti(VG_SCREEN_LAYOUT, -7));
    ILLEGAL(vgSetParameteri(image, VG_PATH_SCALE, 9));
    CHECK(vgGeti(VG_MAX_DASH_COUNT) == most && vgGetParameteri(image, VG_IMAGE_WIDTH) == 3);
    CHECK(vgGeti(VG_SCREEN_LAYOUT) == VG_PIXEL_LAYOUT_UNKNOWN);
}

/* Section 2.4 asks only for a consistent rule. This is the one that the manual states. */
static void a_centre_on_an_edge_goes_to_the_shape_above_or_to_the_right(void) {
    vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_NONANTIALIASED);
    fill_rect(1.5f, 1.5f, 1, 1);
    CHECK(pixel(1, 1) == 0x000000ff && pixel(2, 1) == 0 && pixel(1, 2) == 0);
}

/* Section 10.2: no format of the engine's own is open to callers. */
static void there_are_forty_image_formats(void) {
    int known = 0;
    for (VGint code = -256; code < 4096; code++) {
        vgHardwareQuery(VG_IMAGE_FORMAT_QUERY, code);
        known += vgGetError() == VG_NO_ERROR;
    }
    CHECK(known == 40);
}

/* Section 7.2: the path is ignored, and so are the scissor and a matrix that could draw nothing. */
static void rendering_a_clear_or_a_fill_sets_the_whole_mask(void) {
    VGPath broken = empty_path();
    vguLine(broken, 0, 0, NAN, INFINITY);
    vgSeti(VG_MASKING, VG_TRUE);
    vgSeti(VG_SCISSORING, VG_TRUE);
    vgRenderToMask(broken, VG_FILL_PATH, VG_CLEAR_MASK);
    vgSeti(VG_SCISSORING, VG_FALSE);
    fill_rect(0, 0, SIDE, SIDE);
    CHECK(pixel(9, 9) == 0);
    vgScale(NAN, 0);
    vgRenderToMask(empty_path(), VG_STROKE_PATH, VG_FILL_MASK);
    vgLoadIdentity();
    fill_rect(0, 0, SIDE, SIDE);
    CHECK(pixel(9, 9) == 0x000000ff);
}

static void mask_layers_check_their_rectangles(void) {
    VGMaskLayer layer = vgCreateMaskLayer(4, 4);
    ILLEGAL(vgCreateMaskLayer(0, 4));
    ILLEGAL(vgCreateMaskLayer(4, -1));
    ILLEGAL(vgCreateMaskLayer(vgGeti(VG_MAX_IMAGE_WIDTH) + 1, 1));
    ILLEGAL(vgFillMaskLayer(layer, 1, 0, 4, 4, 0));
    ILLEGAL(vgFillMaskLayer(layer, 1, 0, 0x7fffffff, 4, 0));
    ILLEGAL(vgFillMaskLayer(layer, 0, 0, 4, 4, 1.01f));
    /* Half of 255 lies between two values, of which the larger is taken. */
    vgFillMaskLayer(layer, 0, 0, 4, 4, 0.5f);
    vgMask(layer, VG_SET_MASK, 2, 2, SIDE, SIDE);
    vgSeti(VG_MASKING, VG_TRUE);
    fill_rect(0, 0, SIDE, SIDE);
    CHECK(pixel(5, 5) == 128 && pixel(6, 6) == 255 && pixel(1, 1) == 255);
}

static VGuint ramp_at_middle(VGint count, const VGfloat *stops) {
    VGPaint paint = use_color(0);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_LINEAR_GRADIENT);
    vgSetParameterfv(paint, VG_PAINT_LINEAR_GRADIENT, FLOATS(0.5f, 0, 10.5f, 0));
    vgSetParameterfv(paint, VG_PAINT_COLOR_RAMP_STOPS, count, stops);
    fill_rect(0, 0, SIDE, SIDE);
    return pixel(5, 0);
}

/* Section 9.3.3: a sequence that is out of order gives way to the ramp from black to white. */
static void a_stop_out_of_range_still_counts_for_the_order(void) {
    CHECK(ramp_at_middle(FLOATS(-1, 1, 0, 0, 1, 0.2f, 0, 1, 0, 1, 2, 1, 0, 0, 1)) == 0x00ff00ff);
    NEAR(ramp_at_middle(FLOATS(0.2f, 0, 1, 0, 1, -1, 0, 1, 0, 1)) >> 24, 127.5, 1);
    NEAR(ramp_at_middle(FLOATS(2, 0, 1, 0, 1, 0.2f, 0, 1, 0, 1)) >> 24, 127.5, 1);
}

/* Section 9.4.1. */
static void the_tile_fill_colour_stays_coloured_around_a_grey_pattern(void) {
    VGPaint paint = use_color(0);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgPaintPattern(paint, flat_image(VG_sL_8, 2, 2, 0xffffffff));
    vgSetfv(VG_TILE_FILL_COLOR, FLOATS(0, 2, -1, 1));
    fill_rect(0, 0, SIDE, SIDE);
    CHECK(pixel(0, 0) == 0xffffffff && pixel(9, 9) == 0x00ff00ff);
}

/* Chapter 9 and section 10.8. */
static void a_singular_paint_matrix_stops_only_draws_that_use_paint(void) {
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_FILL_PAINT_TO_USER);
    vgScale(1, 0);
    fill_rect(0, 0, SIDE, SIDE);
    vgDrawImage(flat_image(VG_sRGBA_8888, 2, 2, 0xff0000ff));
    CHECK(pixel(9, 9) == 0 && pixel(0, 0) == 0xff0000ff);
}

/* Section 10.8: any last row but (0, 0, 1) is projective, and then the paint is not used. */
static void a_projective_image_ignores_its_mode_and_needs_positive_corners(void) {
    VGImage image = flat_image(VG_sRGBA_8888, 8, 8, 0xff0000ff);
    vgSeti(VG_IMAGE_MODE, VG_DRAW_IMAGE_MULTIPLY);
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_IMAGE_USER_TO_SURFACE);
    vgLoadMatrix(ARRAY(-1, 0, 0, 0, -1, 0, 0, 0, -1));
    vgDrawImage(image);
    CHECK(pixel(1, 1) == 0);
    vgLoadMatrix(ARRAY(1, 0, 0, 0, 1, 0, 0, 0, 2));
    vgDrawImage(image);
    CHECK(pixel(3, 3) == 0xff0000ff && pixel(4, 4) == 0);
}

/* Section 13.1: 1/255 · 127, and 0.5 · 3 − 1. */
static void the_colour_transform_clamps_its_factors(void) {
    vgSetParameterfv(use_color(0), VG_PAINT_COLOR, FLOATS(1 / 255.0f, 0.5f, 0, 1));
    vgSetfv(VG_COLOR_TRANSFORM_VALUES, FLOATS(1000, 3, 1, 1, 0, -5, 0, 0));
    vgSeti(VG_COLOR_TRANSFORM, VG_TRUE);
    fill_rect(0, 0, SIDE, SIDE);
    NEAR(pixel(1, 1) >> 24, 127, 1);
    NEAR(pixel(1, 1) >> 16 & 255, 127.5, 1);
}

/* Section 8.6.12. */
static void bounds_hold_lone_moves(void) {
    const VGubyte segments[] = {VG_MOVE_TO_ABS, VG_MOVE_TO_ABS, VG_HLINE_TO_REL, VG_MOVE_TO_REL};
    CHECK(has_bounds(empty_path(), 0, 0, -1, -1));
    CHECK(has_bounds(make_path(1, segments, ARRAY(3, 4)), 3, 4, 0, 0));
    CHECK(has_bounds(make_path(4, segments, ARRAY(-3, 4, 1, 1, 5, 2, 9)), -3, 1, 11, 9));
}

/* Section 8.6.11: only the given segments count, and those without length borrow a neighbour's tangent. */
static void points_along_a_path_stay_on_what_is_visible(void) {
    const VGubyte segments[] = {VG_MOVE_TO_ABS, VG_CLOSE_PATH, VG_VLINE_TO_REL, VG_MOVE_TO_ABS, VG_CLOSE_PATH};
    VGPath path = make_path(5, segments, ARRAY(1, 2, -5, 30, 30));
    VGfloat x, y, across, up;
    vgPointAlongPath(path, 1, 2, -1, &x, &y, &across, &up);
    CHECK(x == 1 && y == 2 && across == 0 && up == -1);
    vgPointAlongPath(path, 0, 5, 99, &x, &y, &across, &up);
    CHECK(x == 1 && y == -3 && across == 0 && up == -1);
    vgPointAlongPath(path, 4, 1, 0, &x, &y, &across, &up);
    CHECK(x == 30 && y == 30 && across == 1 && up == 0);
    ILLEGAL(vgPathLength(path, 4, 2));
    ILLEGAL(vgPathLength(path, 0x7fffffff, 0x7fffffff));
}

/* Sections 8.6.5, 8.6.8 and 8.6.9. */
static void a_path_can_be_its_own_source(void) {
    const VGubyte segments[] = {VG_MOVE_TO_ABS, VG_HLINE_TO_REL};
    const VGshort raw[] = {0, 2, 6};
    VGPath path = vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_S_16, 0.5f, 1, 0, 0, ALL);
    vgAppendPathData(path, 2, segments, raw);
    vgAppendPath(path, path);
    CHECK(vgGetParameteri(path, VG_PATH_NUM_COORDS) == 6 && has_bounds(path, 1, 2, 4, 0));
    vgTranslate(0, 10);
    vgTransformPath(path, path);
    CHECK(vgGetParameteri(path, VG_PATH_NUM_COORDS) == 14 && has_bounds(path, 1, 2, 4, 10));
    CHECK(vgInterpolatePath(path, path, path, 7));
    CHECK(vgGetParameteri(path, VG_PATH_NUM_COORDS) == 30 && has_bounds(path, 1, 2, 4, 10));
    CHECK(vgGetParameterf(path, VG_PATH_SCALE) == 0.5f);
}

/* Section 17.1.3: the sides are relative, so each is rounded on its own. */
static void a_rectangle_of_integers_rounds_its_corner_and_its_size(void) {
    VGPath path = vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_S_8, 1, 0, 0, 0, ALL);
    vguRect(path, 1.4f, 2.6f, 3.4f, 4.6f);
    CHECK(has_bounds(path, 1, 3, 3, 5));
}

/* Section 17.1.6: a move, an arc for each half turn begun, a line and a close. */
static void an_arc_wraps_in_half_turns(void) {
    VGPath path = empty_path();
    CHECK(vguArc(path, 0, 0, 2, 2, 0, -450, VGU_ARC_PIE) == VGU_NO_ERROR);
    CHECK(vgGetParameteri(path, VG_PATH_NUM_SEGMENTS) == 6);
    NEAR(vgPathLength(path, 0, 6), 2.5 * 3.14159265 + 2, 1e-3);
}

/* Section 17.2. */
static void a_warp_is_usable_or_refused(void) {
    VGfloat m[9] = {0};
    CHECK(vguComputeWarpSquareToQuad(0, 0, 1, 1, 2, 2, 0, 5, m) == VGU_BAD_WARP_ERROR);
    CHECK(vguComputeWarpSquareToQuad(0, 0, 1, 0, 0, 1, NAN, 1, m) == VGU_BAD_WARP_ERROR);
    CHECK(vguComputeWarpSquareToQuad(0, 0, 1, 1, 2, 2, 0, 5, NULL) == VGU_ILLEGAL_ARGUMENT_ERROR);
    /* A scale of 10⁶⁰ fits no float. */
    const VGfloat big = 1e30f, tiny = 1e-30f;
    CHECK(vguComputeWarpQuadToQuad(0, 0, big, 0, 0, big, big, big, 0, 0, tiny, 0, 0, tiny, tiny, tiny, m) ==
          VGU_BAD_WARP_ERROR);
    CHECK(m[0] == 0 && m[8] == 0);
    /* A mirrored quadrilateral keeps its corners in front of the horizon. */
    CHECK(vguComputeWarpQuadToQuad(9, 0, 0, 0, 7, 8, 2, 8, 0, 0, 4, 0, 0, 4, 4, 4, m) == VGU_NO_ERROR);
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_IMAGE_USER_TO_SURFACE);
    vgLoadMatrix(m);
    vgDrawImage(flat_image(VG_sRGBA_8888, 4, 4, 0xff0000ff));
    CHECK(pixel(4, 4) == 0xff0000ff && pixel(0, 7) == 0);
}

/* Sections 3.6 and 10.6. */
static void destroyed_objects_live_on_for_their_users(void) {
    VGImage root = flat_image(VG_sRGBA_8888, 4, 4, 0x0000ffff);
    VGImage middle = vgChildImage(root, 1, 1, 3, 3), leaf = vgChildImage(middle, 1, 1, 2, 2);
    VGPaint paint = use_color(0);
    vgDestroyImage(middle);
    CHECK(vgGetParent(leaf) == root);
    vgDestroyImage(root);
    CHECK(vgGetParent(leaf) == leaf);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgPaintPattern(paint, leaf);
    vgDestroyImage(leaf);
    vgDestroyPaint(paint);
    GIVES(VG_BAD_HANDLE_ERROR, vgSetColor(paint, 0));
    GIVES(VG_BAD_HANDLE_ERROR, vgDestroyImage(leaf));
    fill_rect(0, 0, SIDE, SIDE);
    CHECK(pixel(1, 1) == 0x0000ffff && pixel(2, 2) == 0);
}

/* Sections 4.1 and 11.5. */
static void a_run_with_a_missing_glyph_changes_nothing(void) {
    const VGuint indices[] = {5, 5, 6};
    VGFont font = vgCreateFont(0);
    VGPath square = empty_path();
    VGfloat origin[2];
    vguRect(square, 0, 0, 4, 4);
    vgSetGlyphToPath(font, 5, square, VG_FALSE, ARRAY(0, 0), ARRAY(4, 1));
    vgDestroyPath(square);
    ILLEGAL(vgDrawGlyphs(font, 3, indices, NULL, NULL, VG_FILL_PATH, VG_FALSE));
    vgDrawGlyphs(font, 2, indices, ARRAY(0.5f, 1.5f), NULL, 0, VG_FALSE);
    vgGetfv(VG_GLYPH_ORIGIN, 2, origin);
    CHECK(origin[0] == 10 && origin[1] == 2 && pixel(1, 1) == 0);
    vgDrawGlyph(font, 5, VG_FILL_PATH, VG_FALSE);
    CHECK(pixel(10, 2) == 0x000000ff && pixel(9, 2) == 0);
}

/* Section 12.4: a padded step, blurred, follows the normal distribution: Φ(0) = 0.5 and Φ(1) = 0.8413. */
static void a_blur_is_gaussian_at_every_size(void) {
    const VGfloat deviations[] = {20, 300, vgGetf(VG_MAX_GAUSSIAN_STD_DEVIATION)};
    vgSetfv(VG_CLEAR_COLOR, FLOATS(1, 1, 1, 1));
    for (int i = 0; i < 3; i++) {
        VGint width = (VGint)deviations[i] + 2;
        VGImage step = flat_image(VG_sRGBX_8888, width, 1, 0), out = flat_image(VG_sRGBX_8888, width, 1, 0);
        vgClearImage(step, 1, 0, width, 1);
        vgGaussianBlur(out, step, deviations[i], 0.01f, VG_TILE_PAD);
        NEAR((texel(out, 0, 0) >> 24) + (texel(out, 1, 0) >> 24), 255, 1);
        NEAR((texel(out, width - 2, 0) >> 24) + (texel(out, width - 1, 0) >> 24), 2 * 255 * 0.8413, 1.5);
        ILLEGAL(vgGaussianBlur(out, step, deviations[2] * 1.01f, 1, VG_TILE_PAD));
    }
}

/* Chapter 12. */
static void filters_take_relatives_that_do_not_overlap(void) {
    const VGfloat swap[20] = {0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0};
    VGImage root = flat_image(VG_sRGBA_8888, 4, 1, 0x204060ff);
    VGImage left = vgChildImage(root, 0, 0, 2, 1), right = vgChildImage(root, 2, 0, 2, 1);
    ILLEGAL(vgColorMatrix(root, left, swap));
    vgSeti(VG_FILTER_CHANNEL_MASK, VG_RED | 0x100);
    vgColorMatrix(right, left, swap);
    CHECK(texel(root, 1, 0) == 0x204060ff && texel(root, 2, 0) == 0x404060ff);
}

/* Two of four samples are white and two black. */
static void samples_are_averaged_as_they_are_stored(void) {
    fill_rect(0, 0, SIDE, SIDE);
    use_color(0xffffffff);
    fill_rect(0, 0, 4.5f, SIDE);
    NEAR(pixel(4, 4) >> 24, 127.5, 0.5);
}

/* Runs a test in a new context, whose end frees the test's objects. */
static void run(EGLDisplay display, EGLint samples, void (*test)(void)) {
    const EGLint wanted[] = {EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_SAMPLES, samples, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    if (!eglChooseConfig(display, wanted, &config, 1, &count) || count != 1) exit(2);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    if (!eglMakeCurrent(display, surface, surface, context)) exit(2);
    test();
    CHECK(vgGetError() == VG_NO_ERROR);
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
    eglDestroySurface(display, surface);
}

int main(void) {
    void (*const tests[])(void) = {
        parameters_convert_and_keep_what_was_given,
        read_only_parameters_stay_as_they_are,
        a_centre_on_an_edge_goes_to_the_shape_above_or_to_the_right,
        there_are_forty_image_formats,
        rendering_a_clear_or_a_fill_sets_the_whole_mask,
        mask_layers_check_their_rectangles,
        a_stop_out_of_range_still_counts_for_the_order,
        the_tile_fill_colour_stays_coloured_around_a_grey_pattern,
        a_singular_paint_matrix_stops_only_draws_that_use_paint,
        a_projective_image_ignores_its_mode_and_needs_positive_corners,
        the_colour_transform_clamps_its_factors,
        bounds_hold_lone_moves,
        points_along_a_path_stay_on_what_is_visible,
        a_path_can_be_its_own_source,
        a_rectangle_of_integers_rounds_its_corner_and_its_size,
        an_arc_wraps_in_half_turns,
        a_warp_is_usable_or_refused,
        destroyed_objects_live_on_for_their_users,
        a_run_with_a_missing_glyph_changes_nothing,
        a_blur_is_gaussian_at_every_size,
        filters_take_relatives_that_do_not_overlap,
    };
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENVG_API)) return 2;
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) run(display, 0, tests[i]);
    run(display, 4, samples_are_averaged_as_they_are_stored);
    eglTerminate(display);
    eglReleaseThread();
    return failures != 0;
}

/* Objects that change or go after a draw that has not run, and calls whose source is also their destination. */
#include "check.h"

static void changed_after_drawing(void) {
    clear(BLACK);
    VGPath path = rectangle(0, 0, 1, 1);
    VGPaint paint = vgCreatePaint();
    vgSetColor(paint, RED);
    vgSetPaint(paint, VG_FILL_PATH);
    vgDrawPath(path, VG_FILL_PATH);

    VGImage image = image_of(GREEN, 1, 1);
    vgModifyPathCoords(path, 0, 1, FLOATS(1, 0));
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgSetParameteri(paint, VG_PAINT_PATTERN_TILING_MODE, VG_TILE_PAD);
    vgPaintPattern(paint, image);
    vgDrawPath(path, VG_FILL_PATH);

    clear_color(BLUE);
    vgClearImage(image, 0, 0, 1, 1);
    vgModifyPathCoords(path, 0, 1, FLOATS(2, 0));
    vgDrawPath(path, VG_FILL_PATH);

    vgSeti(VG_MATRIX_MODE, VG_MATRIX_IMAGE_USER_TO_SURFACE);
    vgTranslate(3, 0);
    vgDrawImage(image);
    clear_color(WHITE);
    vgClearImage(image, 0, 0, 1, 1);

    /* The font keeps the path alive, the context the paint, and the paint the image. */
    VGFont font = vgCreateFont(0);
    vgSetGlyphToPath(font, 9, path, VG_FALSE, FLOATS(-2, 0), FLOATS(0, 0));
    vgDestroyPath(path), vgDestroyPaint(paint), vgDestroyImage(image);
    vgDrawGlyph(font, 9, VG_FILL_PATH, VG_FALSE);
    vgDestroyFont(font);
    vgSetPaint(VG_INVALID_HANDLE, VG_FILL_PATH);
    const VGuint expected[] = {RED, GREEN, BLUE, BLUE, WHITE, BLACK};
    EACH(x, COUNT(expected)) EQ(pixel(x, 0), expected[x]);

    vgSeti(VG_MASKING, VG_TRUE);
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 1, 1, 1);
    fill(RED, 0, 1, 2, 1);
    vgMask(VG_INVALID_HANDLE, VG_FILL_MASK, 0, 1, 1, 1);
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 1, 1, 1, 1);
    vgSeti(VG_MASKING, VG_FALSE);
    CHECK(pixel(0, 1) == BLACK && pixel(1, 1) == RED);
}

static void path_onto_itself(void) {
    VGPath path = rectangle(0, 0, 2, 1);
    EACH(i, 6) vgAppendPath(path, path);
    EQ(vgGetParameteri(path, VG_PATH_NUM_SEGMENTS), 5 << 6);
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_PATH_USER_TO_SURFACE);
    vgScale(2, 2);
    vgTransformPath(path, path);
    vgLoadIdentity();
    CHECK(vgInterpolatePath(path, path, path, 0.5f));
    EQ(vgGetParameteri(path, VG_PATH_NUM_SEGMENTS), 5 << 8);
    EQ(lroundf(vgPathLength(path, 0, 5 << 8)), 2 * 64 * (6 + 12));
}

static const VGuint row[] = {RED, GREEN, BLUE, WHITE};

static void overlapping_pixels(void) {
    VGImage parent = image_of(0, 4, 1), left = vgChildImage(parent, 0, 0, 3, 1), right = vgChildImage(parent, 1, 0, 3, 1);
    vgImageSubData(parent, row, 0, VG_sRGBA_8888, 0, 0, 4, 1);
    vgCopyImage(right, 0, 0, left, 0, 0, 3, 1, VG_FALSE);
    EACH(x, 3) EQ(image_pixel(parent, x + 1, 0), row[x]);
    vgCopyImage(left, 0, 0, right, 0, 0, 3, 1, VG_FALSE);
    EACH(x, 3) EQ(image_pixel(parent, x, 0), row[x]);
    VG_GIVES(vgGaussianBlur(left, right, 1, 1, VG_TILE_PAD), VG_ILLEGAL_ARGUMENT_ERROR);

    /* A draw of one child sees what was written through another, and both outlive their parent. */
    vgDestroyImage(parent);
    EQ(vgGetParent(left), left);
    vgDrawImage(left);
    clear_color(WHITE);
    vgClearImage(right, 0, 0, 1, 1);
    EQ(pixel(4, 0), GREEN);
    vgDrawImage(left);
    EQ(pixel(4, 0), WHITE);

    vgWritePixels(row, 4, VG_sRGBA_8888, 0, 0, 1, 4);
    vgCopyPixels(0, 1, 0, 0, 1, 4);
    EACH(y, 4) EQ(pixel(0, y + 1), row[y]);
}

static void strides(void) {
    /* On the heap, so that valgrind sees any step past either end. */
    VGuint *column = memcpy(malloc(sizeof row), row, sizeof row);
    vgWritePixels(column + 3, -4, VG_sRGBA_8888, 0, 0, 1, 4);
    EACH(y, 4) EQ(pixel(0, y), row[3 - y]);
    memset(column, 0, sizeof row);
    vgReadPixels(column + 2, -8, VG_sRGBA_8888, 0, 0, 1, 2);
    CHECK(column[2] == WHITE && column[0] == BLUE && !column[1] && !column[3]);
    VGImage image = image_of(0, 1, 4);
    vgImageSubData(image, row + 3, -4, VG_sRGBA_8888, 0, 0, 1, 4);
    vgGetImageSubData(image, column + 3, -4, VG_sRGBA_8888, 0, 0, 1, 4);
    CHECK(image_pixel(image, 0, 0) == WHITE && !memcmp(column, row, sizeof row));
    vgWritePixels(column, 0, VG_sRGBA_8888, 0, 0, 4, 3);
    EACH(x, 4) EQ(pixel(x, 2), row[x]);
    free(column);
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    enter(RGBA, pbuffer(RGBA, 8, 8));
    changed_after_drawing();
    path_onto_itself();
    overlapping_pixels();
    strides();
    return finish();
}

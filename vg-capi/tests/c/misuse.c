/* No context, null and misaligned pointers, stale handles and bad enumerations: the specified error, and no effect. */
#include "check.h"

#define ILLEGAL(call) VG_GIVES(call, VG_ILLEGAL_ARGUMENT_ERROR)
#define STALE(call) VG_GIVES(call, VG_BAD_HANDLE_ERROR)

static VGPath path;
static VGPaint paint;
static VGImage image, other;
static VGFont font;
static VGMaskLayer layer;
static VGfloat room[256];
static const VGubyte line[] = {VG_LINE_TO_ABS};

static void create(void) {
    path = rectangle(0, 0, 4, 4), paint = vgCreatePaint(), font = vgCreateFont(0), layer = vgCreateMaskLayer(4, 4);
    image = image_of(RED, 4, 4), other = image_of(RED, 4, 4);
}

static void no_context(void) {
    create();
    CHECK(!path && !paint && !font && !layer && !image && !vgGetString(VG_VERSION));
    room[0] = 7;
    vgGetMatrix(room), vgGetfv(VG_CLEAR_COLOR, 4, room), vgDrawPath(1, VG_FILL_PATH), vgRotate(1), vgFinish();
    CHECK(room[0] == 7 && pixel(0, 0) == 0x12345678);
    EACH(again, 2) EQ(vgGetError(), VG_NO_CONTEXT_ERROR);
}

static void bad_pointer(void *bad) {
    ILLEGAL(vgLoadMatrix(bad));
    ILLEGAL(vgMultMatrix(bad));
    ILLEGAL(vgGetMatrix(bad));
    ILLEGAL(vgSetfv(VG_CLEAR_COLOR, 4, bad));
    ILLEGAL(vgGetiv(VG_CLEAR_COLOR, 4, bad));
    ILLEGAL(vgSetParameteriv(paint, VG_PAINT_COLOR, 4, bad));
    ILLEGAL(vgGetParameterfv(paint, VG_PAINT_COLOR, 4, bad));
    ILLEGAL(vgAppendPathData(path, 1, line, bad));
    ILLEGAL(vgModifyPathCoords(path, 0, 1, bad));
    ILLEGAL(vgPathBounds(path, room, room, room, bad));
    ILLEGAL(vgPathTransformedBounds(path, bad, room, room, room));
    ILLEGAL(vgImageSubData(image, bad, 4, VG_sRGBA_8888, 0, 0, 1, 1));
    ILLEGAL(vgGetImageSubData(image, bad, 2, VG_sRGB_565, 0, 0, 1, 1));
    ILLEGAL(vgWritePixels(bad, 4, VG_sRGBA_8888, 0, 0, 1, 1));
    ILLEGAL(vgReadPixels(bad, 4, VG_sRGBA_8888, 0, 0, 1, 1));
    ILLEGAL(vgColorMatrix(image, other, bad));
    ILLEGAL(vgConvolve(image, other, 1, 1, 0, 0, bad, 1, 0, VG_TILE_PAD));
    ILLEGAL(vgSeparableConvolve(image, other, 1, 1, 0, 0, (const VGshort[]){1}, bad, 1, 0, VG_TILE_PAD));
    ILLEGAL(vgLookupSingle(image, other, bad, VG_RED, VG_FALSE, VG_FALSE));
    ILLEGAL(vgSetGlyphToPath(font, 0, path, VG_FALSE, bad, room));
    ILLEGAL(vgSetGlyphToImage(font, 0, image, room, bad));
    ILLEGAL(vgDrawGlyphs(font, 1, bad, NULL, NULL, VG_FILL_PATH, VG_FALSE));
    EQ(vguPolygon(path, bad, 3, VG_TRUE), VGU_ILLEGAL_ARGUMENT_ERROR);
    EQ(vguComputeWarpSquareToQuad(0, 0, 1, 0, 0, 1, 1, 1, bad), VGU_ILLEGAL_ARGUMENT_ERROR);
}

static void bad_values(void) {
    ILLEGAL(vgSeti(VG_BLEND_MODE, 0));
    ILLEGAL(vgSeti(0, 0));
    ILLEGAL(vgSetfv(VG_STROKE_DASH_PATTERN, -1, room));
    ILLEGAL(vgDrawPath(path, 4));
    ILLEGAL(vgAppendPathData(path, 1, (const VGubyte[]){0xfe}, room));
    ILLEGAL(vgMask(layer, 0, 0, 0, 1, 1));
    ILLEGAL(vgGaussianBlur(image, other, 1, 1, 0));
    VG_GIVES(vgCreateImage(99, 1, 1, VG_IMAGE_QUALITY_FASTER), VG_UNSUPPORTED_IMAGE_FORMAT_ERROR);
    VG_GIVES(vgCreatePath(1, VG_PATH_DATATYPE_F, 1, 0, 0, 0, 0), VG_UNSUPPORTED_PATH_FORMAT_ERROR);
    /* The oldest error is kept. */
    STALE((vgDestroyPath(VG_INVALID_HANDLE), vgSeti(0, 0)));
    CHECK(vgGeti(VG_BLEND_MODE) == VG_BLEND_SRC_OVER && vgGetParameteri(path, VG_PATH_NUM_SEGMENTS) == 5);
}

static void stale(VGHandle bad) {
    STALE(vgDrawPath(bad, VG_FILL_PATH));
    STALE(vgAppendPath(path, bad));
    STALE(vgRenderToMask(bad, VG_FILL_PATH, VG_SET_MASK));
    STALE(vgSetPaint(bad, VG_FILL_PATH));
    STALE(vgPaintPattern(paint, bad));
    STALE(vgDrawImage(bad));
    STALE(vgCopyImage(image, 0, 0, bad, 0, 0, 1, 1, VG_FALSE));
    STALE(vgChildImage(bad, 0, 0, 1, 1));
    STALE(vgMask(bad, VG_SET_MASK, 0, 0, 1, 1));
    STALE(vgSetGlyphToPath(font, 0, bad, VG_FALSE, room, room));
    STALE(vgDrawGlyph(bad, 0, VG_FILL_PATH, VG_FALSE));
    STALE(vgGetParameteri(bad, VG_IMAGE_WIDTH));
    void (*destroy[])(VGHandle) = {vgDestroyPath, vgDestroyPaint, vgDestroyImage, vgDestroyFont, vgDestroyMaskLayer};
    EACH(i, COUNT(destroy)) STALE(destroy[i](bad));
    EQ(vguLine(bad, 0, 0, 1, 1), VGU_BAD_HANDLE_ERROR);
}

int main(void) {
    no_context();
    start(EGL_DEFAULT_DISPLAY);
    enter(RGBA, pbuffer(RGBA, 4, 4));
    clear(GREEN);
    create();
    bad_pointer(NULL);
    bad_pointer((char *)room + 1);
    bad_values();
    STALE(vgDrawPath(image, VG_FILL_PATH));
    STALE(vgDestroyImage(path));

    /* New objects must not bring old handles back to life. */
    VGHandle old[] = {path, paint, image, font, layer, 0xdeadbeef};
    vgDestroyPath(path), vgDestroyPaint(paint), vgDestroyImage(image), vgDestroyFont(font), vgDestroyMaskLayer(layer);
    create();
    EACH(i, COUNT(old)) stale(old[i]);
    CHECK(pixel(0, 0) == GREEN && image_pixel(image, 0, 0) == RED);
    return finish();
}

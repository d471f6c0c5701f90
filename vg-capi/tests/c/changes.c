/* An image that changes in parts is drawn as it was at each call, and a pbuffer and its image stay in step. */
#include "check.h"

static void set_pixel(VGImage image, int x, int y, VGuint color) {
    vgImageSubData(image, &color, 4, VG_sRGBA_8888, x, y, 1, 1);
}

static void draw_at(VGImage image, float x, float y) {
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_IMAGE_USER_TO_SURFACE);
    vgLoadIdentity();
    vgTranslate(x, y);
    vgDrawImage(image);
}

/* The first size is copied for each draw, and the second has the draws run early. */
static void each_draw_sees_the_changes_before_it(void) {
    const int sides[] = {40, 300};
    EACH(i, COUNT(sides)) {
        VGImage sheet = image_of(BLUE, sides[i], sides[i]), sprite = vgChildImage(sheet, 8, 8, sides[i] - 8, sides[i] - 8);
        EACH(frame, 3) {
            clear(WHITE);
            EACH(x, 4) {
                set_pixel(sheet, 8, 8, (frame * 4 + x) << 24 | 0xff);
                draw_at(sprite, x, 0);
            }
            EACH(x, 4) EQ(pixel(x, 0), (frame * 4 + x) << 24 | 0xff);
        }
    }
}

static void more_changes_than_are_listed_all_arrive(void) {
    VGImage image = image_of(BLUE, 64, 64), rarely_drawn = vgChildImage(image, 0, 0, 64, 1);
    draw_at(rarely_drawn, 0, 0);
    EACH(round, 3) {
        EACH(i, 60) set_pixel(image, i, round * i % 7, GREEN);
        draw_at(image, 0, 0);
        EACH(i, 60) EQ(pixel(i, round * i % 7), GREEN);
    }
    draw_at(rarely_drawn, 0, 30);
    EACH(x, 60) EQ(pixel(x, 30), GREEN);
}

static void a_still_frame_shows_a_changed_pattern(void) {
    VGImage image = image_of(BLUE, 300, 300);
    VGPaint paint = vgCreatePaint();
    VGPath path = rectangle(0, 0, 64, 64);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgPaintPattern(paint, image);
    vgSetPaint(paint, VG_FILL_PATH);
    const VGuint colors[] = {RED, RED, GREEN, GREEN, RED};
    EACH(frame, COUNT(colors)) {
        set_pixel(image, 20, 30, colors[frame]);
        clear(WHITE);
        vgDrawPath(path, VG_FILL_PATH);
        EQ(pixel(20, 30), colors[frame]);
    }
}

static void part_of_a_huge_image_is_drawn_in_place(void) {
    VGImage page = vgCreateImage(VG_BW_1, 4096, 4096, VG_IMAGE_QUALITY_NONANTIALIASED);
    set_pixel(page, 3000, 2047, WHITE);
    EACH(step, 3) {
        draw_at(page, -2990 + 20 * step, -2000 - 20 * step);
        EQ(pixel(10 + 20 * step, 47 - 20 * step), WHITE);
        EQ(pixel(11 + 20 * step, 47 - 20 * step), BLACK);
    }
}

static void a_mask_takes_its_part_of_an_image(void) {
    VGImage image = image_of(BLACK, 200, 200);
    set_pixel(image, 13, 24, 0);
    clear(WHITE);
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 0, 64, 64);
    vgMask(image, VG_SET_MASK, -10, -20, 20, 30);
    vgSeti(VG_MASKING, VG_TRUE);
    fill(RED, 0, 0, 64, 64);
    vgSeti(VG_MASKING, VG_FALSE);
    EACH(y, 12) EACH(x, 12) EQ(pixel(x, y), x < 10 && y < 10 && !(x == 3 && y == 4) ? RED : WHITE);
}

static void a_pbuffer_and_its_image_see_each_others_changes(EGLSurface other, EGLContext context) {
    VGImage image = image_of(BLUE, 100, 100);
    EGLSurface layer = eglCreatePbufferFromClientBuffer(dpy, EGL_OPENVG_IMAGE, (EGLClientBuffer)(uintptr_t)image, RGBA, NULL);
    EACH(i, 3) {
        set_pixel(image, 90, 30 * i, GREEN);
        CHECK(use(layer, context));
        EQ(pixel(90, 30 * i), GREEN);
        fill(RED, 30 * i, 70, 5, 5);
        CHECK(use(other, context));
        EACH(earlier, i + 1) EQ(image_pixel(image, 30 * earlier + 2, 72), RED);
        EQ(image_pixel(image, 50, 50), BLUE);
    }
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    EGLSurface surface = pbuffer(RGBA, 64, 64);
    EGLContext context = enter(RGBA, surface);
    each_draw_sees_the_changes_before_it();
    more_changes_than_are_listed_all_arrive();
    a_still_frame_shows_a_changed_pattern();
    part_of_a_huge_image_is_drawn_in_place();
    a_mask_takes_its_part_of_an_image();
    a_pbuffer_and_its_image_see_each_others_changes(surface, context);
    return finish();
}

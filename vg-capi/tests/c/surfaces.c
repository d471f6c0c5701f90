/* What each kind of surface stores. */
#include "check.h"

static void enter_encoded(EGLConfig config, int linear, int premultiplied) {
    enter(config, eglCreatePbufferSurface(dpy, config, LIST(EGL_WIDTH, 16, EGL_HEIGHT, 16,
        EGL_VG_COLORSPACE, linear ? EGL_VG_COLORSPACE_LINEAR : EGL_VG_COLORSPACE_sRGB,
        EGL_VG_ALPHA_FORMAT, premultiplied ? EGL_VG_ALPHA_FORMAT_PRE : EGL_VG_ALPHA_FORMAT_NONPRE)));
}

/* The sRGB byte of a linear value (section 3.4.2). */
static int srgb(double linear) {
    return lround(255 * (1.0556 * pow(linear, 1 / 2.4) - 0.0556));
}

static int green(int x, int y) {
    return pixel(x, y) >> 16 & 255;
}

static void every_config_draws_through_its_mask(void) {
    const int sizes[][6] = {
        {8, 8, 8, 8, 0, 0}, {8, 8, 8, 0, 0, 0}, {5, 6, 5, 0, 0, 0}, {5, 5, 5, 1, 0, 0}, {4, 4, 4, 4, 0, 0},
        {0, 0, 0, 8, 0, 0}, {0, 0, 0, 0, 8, 0}, {0, 0, 0, 0, 1, 0}, {8, 8, 8, 8, 0, 4},
    };
    EACH(i, COUNT(sizes)) EACH(encoding, 4) {
        const int *s = sizes[i];
        enter_encoded(config_of(s[0], s[1], s[2], s[3], s[4], s[5]), encoding & 1, encoding >> 1);
        clear(0);
        vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 0, 3, 16);
        vgSeti(VG_MASKING, VG_TRUE);
        fill(WHITE, 0, 0, 16, 16);
        /* A missing alpha reads as 1, and so do missing colours. */
        EQ(pixel(2, 5), !s[3] ? BLACK : s[0] ? 0 : 0xffffff00);
        EQ(pixel(3, 5), WHITE);
    }
}

static void blending_happens_in_the_surfaces_space(void) {
    EACH(linear, 2) {
        enter_encoded(RGBA, linear, 0);
        clear(BLACK);
        fill(0xffffff80, 0, 0, 16, 16);
        NEAR(green(0, 0), linear ? srgb(128 / 255.) : 128, 1);
    }
}

static void premultiplied_surfaces_without_alpha_store_the_product(void) {
    EGLConfig configs[] = {config_of(8, 8, 8, 0, 0, 0), config_of(5, 6, 5, 0, 0, 0), config_of(0, 0, 0, 0, 8, 0)};
    EACH(i, COUNT(configs)) EACH(premultiplied, 2) {
        enter_encoded(configs[i], 0, premultiplied);
        clear(0xffffff40);
        vgSeti(VG_BLEND_MODE, VG_BLEND_SRC);
        fill(0xffffffc0, 8, 0, 8, 16);
        /* Half a step of six bits is 2. */
        NEAR(green(0, 0), premultiplied ? 0x40 : 255, 2);
        NEAR(green(8, 0), premultiplied ? 0xc0 : 255, 2);
    }
}

/* A colour is rounded in the surface's own space (section 3.4.4), where half of sRGB is 0.22 of the light. */
static void one_bit_surfaces_round_at_half_grey(void) {
    EACH(linear, 2) {
        enter_encoded(config_of(0, 0, 0, 0, 1, 0), linear, 0);
        EACH(above, 2) {
            int grey = linear ? srgb(above ? 0.52 : 0.48) : 127 + above;
            fill(grey * 0x01010100u | 255, 0, 0, 16, 16);
            EQ(pixel(1, 1), above ? WHITE : BLACK);
        }
        vgSetfv(VG_CLEAR_COLOR, 4, FLOATS(0.5f, 0.5f, 0.5f, 1));
        vgClear(0, 0, 16, 16);
        EQ(pixel(1, 1), linear ? BLACK : WHITE);

        /* Edges mix in linear light at every quality. Without antialiasing, the pixel's centre decides. */
        EACH(quality, 3) EACH(above, 2) {
            vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_NONANTIALIASED + quality);
            clear(BLACK);
            fill(WHITE, 0, 0, 8 + (linear || !quality ? 0.5f : 0.22f) + (above ? 0.05f : -0.05f), 16);
            EQ(pixel(8, 8), above ? WHITE : BLACK);
        }
    }
}

static void abutting_shapes_leave_no_seam_when_multisampled(void) {
    for (int samples = 4; samples <= 16; samples *= 4) EACH(better, 2) {
        enter_encoded(config_of(8, 8, 8, 8, 0, samples), 0, 0);
        vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_FASTER + better);
        clear(BLACK);
        /* Translucent, so that a sample that is drawn twice shows as well as one that is missed. */
        paint_with(0xffffff80);
        fill_triangle(FLOATS(-40, -15.3f, 60, 27.1f, 0, 99));
        int partial = 0, wrong = 0;
        EACH(y, 16) EACH(x, 16) partial += green(x, y) > 8 && green(x, y) < 120;
        fill_triangle(FLOATS(-40, -15.3f, 60, 27.1f, 0, -99));
        EACH(y, 16) EACH(x, 16) wrong += abs(green(x, y) - 128) > 1;
        CHECK(partial >= 8);
        EQ(wrong, 0);
    }
}

static void advanced_blending_is_advertised_and_works(void) {
    enter_encoded(RGBA, 0, 0);
    CHECK(VG_KHR_advanced_blending && strstr((const char *)vgGetString(VG_EXTENSIONS), "VG_KHR_advanced_blending"));
    for (int mode = VG_BLEND_OVERLAY_KHR; mode <= VG_BLEND_XOR_KHR; mode++) {
        vgSeti(VG_BLEND_MODE, mode);
        EQ(vgGeti(VG_BLEND_MODE), mode);
    }
    VG_GIVES(vgSeti(VG_BLEND_MODE, VG_BLEND_XOR_KHR + 1), VG_ILLEGAL_ARGUMENT_ERROR);
    clear(0x2080f0ff);
    vgSeti(VG_BLEND_MODE, VG_BLEND_DIFFERENCE_KHR);
    fill(0x808080ff, 0, 0, 1, 1);
    EQ(pixel(0, 0), 0x600070ff);
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    every_config_draws_through_its_mask();
    blending_happens_in_the_surfaces_space();
    premultiplied_surfaces_without_alpha_store_the_product();
    one_bit_surfaces_round_at_half_grey();
    abutting_shapes_leave_no_seam_when_multisampled();
    advanced_blending_is_advertised_and_works();
    return finish();
}

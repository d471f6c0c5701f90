/* EGL_VG_memory_surface: drawing into the caller's own pixels. */
#include "check.h"

enum { WIDTH = 21, HEIGHT = 3, UNTOUCHED = 0xa5 };

static EGLSurface wrap(EGLConfig config, void *top, int stride, VGImageFormat format) {
    return eglCreateMemorySurfaceVG(dpy, config, top, stride, format, LIST(EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT));
}

/* Draws red along the top and blue at the bottom right, and compares every byte of the buffer. */
static void draw_into(EGLConfig config, VGImageFormat format, int bytes, int stride, const void *red, const void *blue) {
    size_t size = abs(stride) * (HEIGHT - 1) + WIDTH * bytes, top = stride < 0 ? -stride * (HEIGHT - 1) : 0;
    uint8_t *memory = memset(malloc(size), UNTOUCHED, size), *expected = memset(malloc(size), UNTOUCHED, size);
    EGLSurface surface = wrap(config, memory + top, stride, format);
    EGLContext context = enter(config, surface);
    EQ(context_value(context, EGL_RENDER_BUFFER), EGL_SINGLE_BUFFER);

    fill(RED, 0, HEIGHT - 1, WIDTH, 1);
    vgFinish();
    EACH(x, WIDTH) memcpy(expected + top + x * bytes, red, bytes);
    CHECK(!memcmp(memory, expected, size));

    /* Every way to finish brings the memory up to date. */
    EACH(way, 4) {
        fill(BLUE, WIDTH - 1 - way, 0, 1, 1);
        CHECK(way == 0 ? eglWaitClient() : way == 1 ? eglWaitGL() : way == 2 ? eglSwapBuffers(dpy, surface) : use(NULL, NULL));
        memcpy(expected + top + (HEIGHT - 1) * stride + (WIDTH - 1 - way) * bytes, blue, bytes);
        CHECK(!memcmp(memory, expected, size));
    }
    /* The memory may go as soon as the surface is not current. */
    free(memory), free(expected);
    CHECK(eglDestroySurface(dpy, surface));
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    CHECK(strstr(eglQueryString(dpy, EGL_EXTENSIONS), "EGL_VG_memory_surface"));
    CHECK(eglGetProcAddress("eglCreateMemorySurfaceVG"));
    EGLConfig rgb565 = config_of(5, 6, 5, 0, 0, 0), multisampled = config_of(8, 8, 8, 8, 0, 4);
    const int padding[] = {0, 3, 44};
    EACH(i, COUNT(padding)) for (int sign = -1; sign <= 1; sign += 2) {
        int wide = sign * (WIDTH * 4 + padding[i]), narrow = sign * (WIDTH * 2 + padding[i]);
        /* On a little-endian machine, sARGB is B, G, R, A in memory. */
        draw_into(RGBA, VG_sARGB_8888, 4, wide, &(uint32_t){0xffff0000}, &(uint32_t){0xff0000ff});
        draw_into(RGBA, VG_sBGRA_8888, 4, wide, &(uint32_t){0x0000ffff}, &(uint32_t){0xff0000ff});
        draw_into(multisampled, VG_sARGB_8888, 4, wide, &(uint32_t){0xffff0000}, &(uint32_t){0xff0000ff});
        draw_into(rgb565, VG_sRGB_565, 2, narrow, &(uint16_t){0xf800}, &(uint16_t){0x001f});
        draw_into(rgb565, VG_sBGR_565, 2, narrow, &(uint16_t){0x001f}, &(uint16_t){0xf800});
    }

    uint32_t pixels[WIDTH * HEIGHT];
    EGL_FAILS(wrap(RGBA, NULL, WIDTH * 4, VG_sARGB_8888), EGL_BAD_PARAMETER);
    EGL_FAILS(wrap(RGBA, pixels, WIDTH * 4 - 1, VG_sARGB_8888), EGL_BAD_PARAMETER);
    EGL_FAILS(wrap(RGBA, pixels, WIDTH * 4, 99), EGL_BAD_PARAMETER);
    EGL_FAILS(wrap(RGBA, pixels, WIDTH * 4, VG_sRGB_565), EGL_BAD_MATCH);
    EGL_FAILS(eglCreateMemorySurfaceVG(dpy, RGBA, pixels, 4, VG_sARGB_8888, NULL), EGL_BAD_PARAMETER);
    return finish();
}

/* Shows two scenes for `cargo xtask test-screens` to look at, and waits for a line after each. */
#include "../pi.h"

/* Returns whether the answer says that the screen has gone. */
static int announce(const char *scene) {
    char answer[16] = "";
    puts(scene);
    fflush(stdout);
    return fgets(answer, sizeof answer, stdin) && answer[0] == 'l';
}

int main(void) {
    uint32_t width, height;
    open_screen();
    CHECK(graphics_get_display_size(0, &width, &height) == 0 && width == WIDTH && height == HEIGHT);
    /* A screen that has been given back can be taken again. The source is a part of one pixel, as backgrounds have it. */
    take_away(add(0, RECT(0), resource_of(VC_IMAGE_RGB565, 1, 1, 2, "\xff\xff"), RECT(0, 0, 1, 1), NULL, 0));
    start(EGL_DEFAULT_DISPLAY);
    EGLSurface surface = enter_element(add(1, RECT(0), 0, RECT(0), NULL, 0), WIDTH, HEIGHT, NULL);
    /* Enough frames for every buffer to be used again. The last ones differ only in a square that moves home. */
    EACH(frame, 12) {
        clear(frame < 6 ? WHITE : GREEN);
        fill(RED, 45 * (11 - frame), 35 * (11 - frame), 100, 100);
        CHECK(eglSwapBuffers(dpy, surface));
    }
    announce("one layer");

    const uint16_t red_and_white[] = {0xf800, 0xffff};
    add(0, RECT(100, 100, 200, 200), resource_of(VC_IMAGE_RGB565, 2, 1, 4, red_and_white), RECT(0), NULL, DISPMANX_ROTATE_90);
    UPDATE(vc_dispmanx_display_set_background(update, screen, 0, 0, 255));
    clear(0);
    fill(102, 0, 0, 150, HEIGHT);
    CHECK(eglSwapBuffers(dpy, surface));
    if (announce("several layers")) {
        /* A swap hears of the fate of the one before it. */
        eglSwapBuffers(dpy, surface);
        EGL_FAILS(eglSwapBuffers(dpy, surface), EGL_BAD_NATIVE_WINDOW);
    }
    /* Like most such programs, it leaves its layers where they are. */
    puts(failures ? "ended badly" : "ended well");
    return failures != 0;
}

/* Dispmanx on a headless screen of 640x480, judged by snapshots. */
#include "pi.h"
#include <sys/wait.h>

static DISPMANX_RESOURCE_HANDLE_T camera;

/* The colour on the screen, as 0xRRGGBB. */
static VGuint shown(int x, int y) {
    static uint8_t rows[HEIGHT][WIDTH][3];
    EQ(vc_dispmanx_snapshot(screen, camera, DISPMANX_NO_ROTATE), 0);
    EQ(vc_dispmanx_resource_read_data(camera, RECT(0, y, WIDTH, 1), rows, sizeof *rows), 0);
    return rows[y][x][0] << 16 | rows[y][x][1] << 8 | rows[y][x][2];
}

static DISPMANX_RESOURCE_HANDLE_T dot(uint32_t argb) { return resource_of(VC_IMAGE_ARGB8888, 1, 1, 4, &argb); }

/* What a resource looks like over the whole screen. */
static VGuint look(DISPMANX_RESOURCE_HANDLE_T resource, VC_DISPMANX_ALPHA_T *alpha) {
    DISPMANX_ELEMENT_HANDLE_T element = add(5, RECT(0), resource, SOURCE(0, 0, 1, 1), alpha, 0);
    /* The element keeps the pixels. */
    EQ(vc_dispmanx_resource_delete(resource), 0);
    VGuint color = shown(WIDTH - 1, HEIGHT - 1);
    take_away(element);
    return color;
}

static void questions(void) {
    DISPMANX_MODEINFO_T info;
    TV_DISPLAY_STATE_T state;
    CHECK(vc_dispmanx_display_get_info(screen, &info) == 0 && info.width == WIDTH && info.height == HEIGHT);
    CHECK(vc_tv_get_display_state(&state) == 0 && state.state & VC_HDMI_HDMI);
    CHECK(state.display.hdmi.width == WIDTH && state.display.hdmi.height == HEIGHT && state.display.hdmi.frame_rate == 60);
    EQ(bcm_host_is_model_pi4(), bcm_host_get_processor_id() == BCM_HOST_PROCESSOR_BCM2711);
}

/* 0x33 is a fifth of full, which every depth but 565's holds exactly. There, 6 of 31 is 49 and 13 of 63 is 53. */
static void formats(void) {
    EQ(look(resource_of(VC_IMAGE_RGB565, 1, 1, 2, (uint16_t[]){31 << 11 | 13 << 5 | 6}), NULL), 0xff3531);
    EQ(look(resource_of(VC_IMAGE_RGBA16, 1, 1, 2, (uint16_t[]){0xf36f}), NULL), 0xff3366);
    EQ(look(resource_of(VC_IMAGE_RGB888, 1, 1, 3, "\x11\x22\x33"), NULL), 0x112233);
    EQ(look(resource_of(VC_IMAGE_BGR888, 1, 1, 3, "\x11\x22\x33"), NULL), 0x332211);
    EQ(look(resource_of(VC_IMAGE_RGBA32, 1, 1, 4, "\xff\x00\x64\x33"), NULL), 0x330014);
    EQ(look(resource_of(VC_IMAGE_RGBX32, 1, 1, 4, "\x11\x22\x33\x00"), NULL), 0x112233);
    EQ(look(resource_of(VC_IMAGE_XRGB8888, 1, 1, 4, (uint32_t[]){0x00112233}), NULL), 0x112233);

    DISPMANX_RESOURCE_HANDLE_T indexed = resource_of(VC_IMAGE_8BPP, 1, 1, 1, "\xc8");
    EQ(vc_dispmanx_resource_set_palette(indexed, (uint16_t[]){0x07e0}, 2 * 200, 2), 0);
    EQ(look(indexed, NULL), 0x00ff00);
    indexed = resource_of(VC_IMAGE_8BPP, 1, 1, 1, "\x07");
    EQ(vc_dispmanx_resource_set_palette(indexed, (uint32_t[256]){[7] = 0xff123456}, 0, 1024), 0);
    EQ(look(indexed, NULL), 0x123456);
    indexed = resource_of(VC_IMAGE_4BPP, 2, 1, 1, "\x30");
    EQ(vc_dispmanx_resource_set_palette(indexed, (uint16_t[16]){[3] = 0x001f}, 0, 32), 0);
    EQ(look(indexed, NULL), 0x0000ff);
}

/* Over blue. An alpha of 0x66 is two fifths, which leaves 0x99 of it, and 0x33 leaves 0xcc. */
static void alpha_modes(void) {
    UPDATE(vc_dispmanx_display_set_background(update, screen, 0, 0, 255));
    EQ(look(dot(0x66ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FROM_SOURCE, 0)), 0x660099);
    EQ(look(dot(0x66330000), ALPHA(DISPMANX_FLAGS_ALPHA_PREMULT, 0)), 0x330099);
    EQ(look(dot(0x66ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_MIX, 128)), 0x3300cc);
    EQ(look(dot(0x00ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_ALL_PIXELS, 0x33)), 0x3300cc);
    EQ(look(dot(0x01ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_NON_ZERO, 0x33)), 0x3300cc);
    EQ(look(dot(0x00ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_NON_ZERO, 0x33)), 0x0000ff);
    EQ(look(dot(0x08ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_EXCEED_0X07, 255)), 0xff0000);
    EQ(look(dot(0x07ff0000), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_EXCEED_0X07, 255)), 0x0000ff);
    DISPMANX_ELEMENT_HANDLE_T lower = add(0, RECT(0), dot(0xff00ff00), RECT(0), NULL, 0);
    EQ(look(dot(0), NULL), 0x00ff00);
    EQ(look(dot(0), ALPHA(DISPMANX_FLAGS_ALPHA_DISCARD_LOWER_LAYERS, 0)), 0x0000ff);
    take_away(lower);
    UPDATE(vc_dispmanx_display_set_background(update, screen, 0, 0, 0));
}

static int corners_are(VGuint a, VGuint b, VGuint c, VGuint d) {
    return shown(10, 20) == a && shown(49, 20) == b && shown(10, 79) == c && shown(49, 79) == d;
}

static void placement(void) {
    const uint32_t pixels[2][3] = {{1, 2, 9}, {3, 4, 9}};
    DISPMANX_RESOURCE_HANDLE_T resource = resource_of(VC_IMAGE_XRGB8888, 3, 2, sizeof *pixels, pixels);
    DISPMANX_ELEMENT_HANDLE_T element = add(0, RECT(10, 20, 40, 60), resource, SOURCE(0, 0, 2, 2), NULL, 0);
    CHECK(corners_are(1, 2, 3, 4) && shown(9, 20) == 0 && shown(50, 20) == 0 && shown(10, 80) == 0);
    const int turns[][5] = {
        {DISPMANX_ROTATE_90, 3, 1, 4, 2}, {DISPMANX_ROTATE_180, 4, 3, 2, 1}, {DISPMANX_ROTATE_270, 2, 4, 1, 3},
        {DISPMANX_FLIP_HRIZ, 2, 1, 4, 3}, {DISPMANX_FLIP_VERT, 3, 4, 1, 2},  {DISPMANX_NO_ROTATE, 1, 2, 3, 4},
    };
    EACH(i, COUNT(turns)) {
        UPDATE(vc_dispmanx_element_change_attributes(update, element, ELEMENT_CHANGE_TRANSFORM, 0, 0, NULL, NULL, 0, turns[i][0]));
        CHECK(corners_are(turns[i][1], turns[i][2], turns[i][3], turns[i][4]));
    }

    /* Whole rows are written, from their own place in memory, and show without an update. */
    EQ(vc_dispmanx_resource_write_data(resource, 0, 16, (uint32_t[]){0, 0, 0, 0, 5, 6, 7}, RECT(1, 1, 1, 15)), 0);
    CHECK(corners_are(1, 2, 5, 6));

    /* Rectangles apply without their flags, and nothing else does. Nothing shows before it is submitted. */
    DISPMANX_UPDATE_HANDLE_T move = vc_dispmanx_update_start(0);
    EQ(vc_dispmanx_element_change_attributes(move, element, 0, 0, 0, RECT(-1, 479, 2, 2), SOURCE(1, 0, 2, 2), 0, 2), 0);
    CHECK(corners_are(1, 2, 5, 6));
    EQ(vc_dispmanx_update_submit_sync(move), 0);
    CHECK(corners_are(0, 0, 0, 0) && shown(0, 479) == 9 && shown(1, 479) == 0);
    take_away(element);
}

static void order(void) {
    DISPMANX_ELEMENT_HANDLE_T high = add(2, RECT(0), dot(0xff0000ff), RECT(0), ALPHA(DISPMANX_FLAGS_ALPHA_FIXED_ALL_PIXELS, 255), 0);
    DISPMANX_ELEMENT_HANDLE_T low = add(-1, RECT(0), dot(0xffff0000), RECT(0), NULL, 0);
    EQ(shown(0, 0), 0x0000ff);
    UPDATE(vc_dispmanx_element_change_attributes(update, high, ELEMENT_CHANGE_OPACITY, 0, 0x33, NULL, NULL, 0, 0));
    EQ(shown(0, 0), 0xcc0033);
    /* Within a layer the younger is in front. */
    UPDATE(vc_dispmanx_element_change_layer(update, low, 2));
    EQ(shown(0, 0), 0xff0000);
    UPDATE(vc_dispmanx_element_change_source(update, low, dot(0xff00ff00)));
    EQ(shown(0, 0), 0x00ff00);
    UPDATE(vc_dispmanx_element_change_source(update, low, 0));
    EQ(shown(0, 0), 0x000033);
    take_away(low);
    take_away(high);
}

static void small_and_turned_snapshots(void) {
    DISPMANX_ELEMENT_HANDLE_T element = add(0, RECT(0, 0, WIDTH / 2, HEIGHT), dot(0xffff0000), RECT(0), NULL, 0);
    uint16_t pixels[2][2] = {{1, 1}, {1, 1}};
    /* A pitch and a padded height may stand above the sides. */
    DISPMANX_RESOURCE_HANDLE_T small = vc_dispmanx_resource_create(VC_IMAGE_RGB565, 2 | 32 << 16, 2 | 16 << 16, NULL);
    CHECK(!vc_dispmanx_snapshot(screen, small, 0) && !vc_dispmanx_resource_read_data(small, RECT(0, 0, 2, 2), pixels, 4));
    CHECK(pixels[0][0] == 0xf800 && pixels[0][1] == 0 && pixels[1][0] == 0xf800);
    CHECK(!vc_dispmanx_snapshot(screen, small, DISPMANX_ROTATE_90) && !vc_dispmanx_resource_read_data(small, RECT(0, 0, 2, 2), pixels, 4));
    CHECK(pixels[0][0] == 0xf800 && pixels[0][1] == 0xf800 && pixels[1][0] == 0);
    take_away(element);
}

static EGLSurface window_of(DISPMANX_ELEMENT_HANDLE_T element, int side) {
    EGL_DISPMANX_WINDOW_T window = {element, side, side};
    return eglCreateWindowSurface(dpy, RGBA, &window, NULL);
}

static void surfaces(void) {
    /* A surface may be made, and swapped, before its update is submitted. */
    DISPMANX_UPDATE_HANDLE_T first = vc_dispmanx_update_start(0);
    DISPMANX_ELEMENT_HANDLE_T back = vc_dispmanx_element_add(first, screen, 0, RECT(0), 0, SOURCE(0, 0, 64, 48), 0, NULL, NULL, 0);
    EGLSurface small = enter_element(back, 64, 48, NULL);
    clear(BLUE);
    fill(RED, 0, 0, 8, 8);
    CHECK(eglSwapBuffers(dpy, small) && shown(0, 0) == 0);
    EQ(vc_dispmanx_update_submit_sync(first), 0);
    CHECK(shown(0, 0) == 0x0000ff && shown(70, 410) == 0xff0000);
    clear(GREEN);
    EQ(shown(0, 0), 0x0000ff);

    const EGLint *encodings[] = {NULL, LIST(EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE)};
    EACH(i, 2) {
        DISPMANX_ELEMENT_HANDLE_T front = add(1, RECT(5, 5, 10, 10), 0, SOURCE(0, 0, 10, 10), NULL, 0);
        EGLSurface surface = enter_element(front, 10, 10, encodings[i]);
        clear(0xff000066);
        CHECK(eglSwapInterval(dpy, 2 * i) && eglSwapBuffers(dpy, surface));
        CHECK(shown(5, 5) == 0x660099 && shown(4, 5) == 0x0000ff);
        EGL_FAILS(window_of(front, 1), EGL_BAD_ALLOC);
        take_away(front);
        EGL_FAILS(eglSwapBuffers(dpy, surface), EGL_BAD_NATIVE_WINDOW);
    }

    /* A window that is not current can be swapped. */
    CHECK(eglSwapBuffers(dpy, small) && shown(0, 0) == 0x00ff00);
    CHECK(eglDestroySurface(dpy, small) && shown(0, 0) == 0);
    EGL_FAILS(window_of(back, 0), EGL_BAD_NATIVE_WINDOW);
    EGL_FAILS(window_of(1, 1), EGL_BAD_NATIVE_WINDOW);
    take_away(back);

    /* A surface takes only its own frame with it. */
    back = add(0, RECT(0), 0, RECT(0), NULL, 0);
    small = enter_element(back, 1, 1, NULL);
    CHECK(eglSwapBuffers(dpy, small) && use(EGL_NO_SURFACE, EGL_NO_CONTEXT));
    UPDATE(vc_dispmanx_element_change_source(update, back, dot(0xff123456)));
    CHECK(eglDestroySurface(dpy, small) && shown(0, 0) == 0x123456);

    /* A child can tidy up, and that takes nothing from its parent. */
    int status = -1;
    if (!fork()) {
        take_away(back);
        /* Under valgrind, any way of ending would report the memory of the threads that the child lacks. */
        execlp(failures ? "false" : "true", "verdict", NULL);
    }
    CHECK(wait(&status) > 0 && status == 0 && shown(0, 0) == 0x123456);
    take_away(back);

    /* The window 0 is the whole screen, and opaque. */
    EGLSurface whole = eglCreateWindowSurface(dpy, RGBA, NULL, NULL);
    enter(RGBA, whole);
    clear(0xff000066);
    CHECK(surface_value(whole, EGL_WIDTH) == WIDTH && eglSwapBuffers(dpy, whole) && shown(0, 0) == 0xff0000);
}

static sem_t called;
static DISPMANX_UPDATE_HANDLE_T done;

static void on_update(DISPMANX_UPDATE_HANDLE_T handle, void *argument) {
    done = handle;
    /* A callback may wait for an update of its own. */
    UPDATE(0);
    sem_post(argument);
}

static void on_blank(DISPMANX_UPDATE_HANDLE_T handle, void *argument) {
    EQ(handle, 0);
    sem_post(argument);
}

static void callbacks(void) {
    sem_init(&called, 0, 0);
    DISPMANX_UPDATE_HANDLE_T update = vc_dispmanx_update_start(0);
    EQ(vc_dispmanx_update_submit(update, on_update, &called), 0);
    sem_wait(&called);
    EQ(done, update);
    EQ(vc_dispmanx_vsync_callback(screen, on_blank, &called), 0);
    EACH(i, 3) sem_wait(&called);
    EQ(vc_dispmanx_vsync_callback(screen, NULL, NULL), 0);

    /* Callbacks run in order, so none for a blank is under way after this one. */
    static sem_t later;
    sem_init(&later, 0, 0);
    EQ(vc_dispmanx_update_submit(vc_dispmanx_update_start(0), on_update, &later), 0);
    sem_wait(&later);
    while (sem_trywait(&called) == 0) {}
    EACH(i, 3) UPDATE(0);
    CHECK(sem_trywait(&called) != 0);
}

static void refusals(void) {
    DISPMANX_UPDATE_HANDLE_T update = vc_dispmanx_update_start(0);
    CHECK(!vc_dispmanx_display_open(9) && vc_dispmanx_display_close(camera) && vc_dispmanx_display_get_info(screen, NULL));
    CHECK(!vc_dispmanx_resource_create(VC_IMAGE_YUV420, 2, 2, NULL) && !vc_dispmanx_resource_create(VC_IMAGE_RGB565, 0, 2, NULL));
    CHECK(vc_dispmanx_resource_write_data(camera, 0, 4, NULL, RECT(0, 0, 1, 1)));
    CHECK(vc_dispmanx_resource_write_data(camera, 0, -4, "", RECT(0, 0, 1, 1)));
    CHECK(vc_dispmanx_resource_read_data(camera, RECT(0, -1, 1, 1), &update, 4));
    CHECK(vc_dispmanx_resource_set_palette(camera, "", 0, 1) && vc_dispmanx_element_remove(update, camera));
    CHECK(!vc_dispmanx_element_add(update, screen, 0, RECT(0, 0, -1, 1), 0, NULL, 0, NULL, NULL, 0));
    CHECK(!vc_dispmanx_element_add(update, screen, 0, NULL, 0, NULL, 0, &(VC_DISPMANX_ALPHA_T){0, 0, camera}, NULL, 0));
    CHECK(!vc_dispmanx_element_add(update, screen, 0, NULL, 0, NULL, 0, NULL, &(DISPMANX_CLAMP_T){.mode = 1}, 0));
    CHECK(!vc_dispmanx_update_submit_sync(update) && vc_dispmanx_update_submit_sync(update));

    /* Extreme rectangles are no harm. */
    DISPMANX_RESOURCE_HANDLE_T red = dot(0xffff0000);
    DISPMANX_ELEMENT_HANDLE_T far = add(9, RECT(INT_MAX, INT_MIN, INT_MAX, INT_MAX), red, RECT(INT_MIN, INT_MAX, INT_MAX, INT_MIN), NULL, 0);
    DISPMANX_ELEMENT_HANDLE_T huge =
        add(9, RECT(-1000000000, -1000000000, INT_MAX, INT_MAX), red, RECT(65535, 0, INT_MAX, 1), NULL, DISPMANX_ROTATE_270);
    EQ(shown(0, 0), 0xff0000);
    take_away(far);
    take_away(huge);
}

int main(void) {
    open_screen();
    start(EGL_DEFAULT_DISPLAY);
    camera = vc_dispmanx_resource_create(VC_IMAGE_RGB888, WIDTH, HEIGHT, NULL);
    questions();
    formats();
    alpha_modes();
    placement();
    order();
    small_and_turned_snapshots();
    callbacks();
    refusals();
    surfaces();
    int status = finish();
    EQ(vc_dispmanx_display_close(screen), 0);
    bcm_host_deinit();
    return status;
}

/* Several threads, each with a context of its own, that share objects. */
#include "check.h"
#include <pthread.h>

static EGLContext main_context;
static EGLSurface main_surface;
static VGPath shared;

static struct worker {
    pthread_t thread;
    VGuint color;
    EGLContext context;
    EGLSurface surface;
} workers[] = {{.color = RED}, {.color = GREEN}, {.color = BLUE}, {.color = WHITE}};

static void *work(void *argument) {
    struct worker *self = argument;
    CHECK(eglGetError() == EGL_SUCCESS && eglQueryAPI() == EGL_NONE && vgGetError() == VG_NO_CONTEXT_ERROR);
    eglBindAPI(EGL_OPENVG_API);
    self->context = eglCreateContext(dpy, RGBA, main_context, NULL);
    self->surface = pbuffer(RGBA, 64, 64);
    EGL_FAILS(use(self->surface, main_context), EGL_BAD_ACCESS);
    EGL_FAILS(use(main_surface, self->context), EGL_BAD_ACCESS);
    CHECK(use(self->surface, self->context));
    EACH(round, 50) {
        clear(BLACK);
        fill(self->color, round, 32, 1, 32);
        vgDrawPath(shared, VG_FILL_PATH);
        CHECK(pixel(7, 7) == self->color && pixel(round, 40) == self->color && pixel(round + 1, 40) == BLACK);
    }
    EQ(vgGetError(), VG_NO_ERROR);
    /* The thread ends with its context current and a draw that has not run. */
    fill(self->color, 63, 0, 1, 1);
    return NULL;
}

int main(void) {
    start(EGL_DEFAULT_DISPLAY);
    main_surface = pbuffer(RGBA, 8, 8);
    main_context = enter(RGBA, main_surface);
    shared = rectangle(0, 0, 8, 8);
    vgSeti(VG_FILL_RULE, 0);
    eglWaitNative(0);
    EACH(i, COUNT(workers)) EQ(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    EACH(i, COUNT(workers)) pthread_join(workers[i].thread, NULL);
    CHECK(eglGetError() == EGL_BAD_PARAMETER && vgGetError() == VG_ILLEGAL_ARGUMENT_ERROR);
    EACH(i, COUNT(workers)) {
        CHECK(use(workers[i].surface, workers[i].context));
        EQ(pixel(63, 0), workers[i].color);
    }
    return finish();
}

/* The library leaves its process alone. Each test has a process of its own, which must end with 0 and say nothing. */
#define _GNU_SOURCE
#include "../check.h"
#include <dirent.h>
#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIDE = 256, BYTES = 4 * SIDE * SIDE };

static EGLSurface surface;
static EGLContext context;
static VGuint *memory;

static void begin(void) {
    start(EGL_DEFAULT_DISPLAY);
    context = enter(RGBA, surface = pbuffer(RGBA, SIDE, SIDE));
}

static void begin_in_memory(void) {
    start(EGL_DEFAULT_DISPLAY);
    memory = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    surface = eglCreateMemorySurfaceVG(dpy, RGBA, memory, 4 * SIDE, VG_sRGBA_8888, LIST(EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE));
    context = enter(RGBA, surface);
}

/* Enough for the workers to have a share. */
static void draw_a_frame(void) {
    paint_with(0x20406080);
    EACH(i, 150) fill_triangle(FLOATS(i, 0, SIDE, i, SIDE - i, SIDE));
    vgFinish();
}

static int status_of(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

static void leave_with_the_verdict(void) { _exit(failures != 0); }

static void draw_at_exit(void) {
    fill(GREEN, 1, 0, 1, 1);
    CHECK(pixel(0, 0) == RED && pixel(1, 0) == GREEN && eglGetCurrentContext() == context);
    finish();
}

static void exit_handlers_can_draw(void) {
    atexit(draw_at_exit);
    begin();
    fill(RED, 0, 0, 1, 1);
}

static void exit_draws_nothing(void) {
    begin_in_memory();
    fill(RED, 0, 0, SIDE, SIDE);
    pid_t child = fork();
    if (!child) exit(0);
    EQ(status_of(child), 0);
    EQ(memory[0], 0);
    munmap(memory, BYTES);
}

/* What programs do on Ctrl-C, whichever call it interrupts. */
static void tidy_up_and_exit(int signal) {
    (void)signal;
    vgClear(0, 0, 1, 1);
    CHECK(eglSwapBuffers(dpy, surface) && use(EGL_NO_SURFACE, EGL_NO_CONTEXT));
    CHECK(eglDestroySurface(dpy, surface) && eglDestroyContext(dpy, context) && eglTerminate(dpy));
    munmap(memory, BYTES);
    usleep(2000);
    exit(0);
}

static void a_signal_handler_can_tidy_up_and_exit(void) {
    EACH(i, 25) {
        pid_t child = fork();
        if (!child) {
            begin_in_memory();
            draw_a_frame();
            signal(SIGVTALRM, tidy_up_and_exit);
            setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 500 + 700 * i}, NULL);
            for (;;) draw_a_frame();
        }
        EQ(status_of(child), 0);
    }
}

static void *draw_for_ever(void *unused) {
    eglBindAPI(EGL_OPENVG_API);
    use(surface, context);
    for (;;) {
        draw_a_frame();
        eglSwapBuffers(dpy, surface);
    }
    return unused;
}

static pthread_t start_drawing(void) {
    pthread_t thread;
    use(EGL_NO_SURFACE, EGL_NO_CONTEXT);
    pthread_create(&thread, NULL, draw_for_ever, NULL);
    return thread;
}

/* Its only cancellation point is the swap, and it has no clean-up handler. */
static void a_cancelled_thread_gives_its_context_back(void) {
    begin();
    EACH(i, 4) {
        void *result;
        pthread_t thread = start_drawing();
        usleep(i * 5000);
        CHECK(!pthread_cancel(thread) && !pthread_join(thread, &result) && result == PTHREAD_CANCELED);
        CHECK(use(surface, context));
        clear(RED);
        EQ(pixel(9, 9), RED);
    }
}

static void a_child_forked_beside_a_drawing_thread_can_tidy_up(void) {
    begin();
    eglCreateContext(dpy, RGBA, context, NULL);
    start_drawing();
    EACH(i, 20) {
        usleep(1000);
        pid_t child = fork();
        if (!child) {
            alarm(20);
            exit(!eglTerminate(dpy));
        }
        EQ(status_of(child), 0);
    }
}

/* Which signals the kernel says that a thread blocks, with bit 0 for signal 1. */
static unsigned long long blocked_by(const char *thread) {
    char line[300];
    unsigned long long blocked = 0;
    snprintf(line, sizeof line, "/proc/self/task/%s/status", thread);
    FILE *status = fopen(line, "r");
    while (fgets(line, sizeof line, status)) sscanf(line, "SigBlk: %llx", &blocked);
    fclose(status);
    return blocked;
}

static void workers_block_signals_and_the_caller_does_not(void) {
    const int signals[] = {SIGHUP, SIGINT, SIGUSR1, SIGPIPE, SIGALRM, SIGTERM, SIGCHLD, SIGRTMIN, SIGRTMAX};
    int workers = 0;
    begin();
    draw_a_frame();
    DIR *threads = opendir("/proc/self/task");
    for (struct dirent *thread; (thread = readdir(threads));) {
        int id = atoi(thread->d_name), is_worker = id && id != getpid();
        if (id) EACH(i, COUNT(signals)) EQ(blocked_by(thread->d_name) >> (signals[i] - 1) & 1, is_worker);
        workers += is_worker;
    }
    CHECK(workers > 0);
}

static void a_complaint_to_a_closed_pipe_raises_nothing(void) {
    int ends[2];
    CHECK(!pipe(ends) && !close(ends[0]) && dup2(ends[1], STDERR_FILENO) >= 0);
    start(EGL_DEFAULT_DISPLAY);
    EGL_FAILS(pbuffer(RGBA, INT_MAX, 1), EGL_BAD_ALLOC);
}

static void draw_with_awkward_numbers(VGuint *pixels) {
    static const VGfloat awkward[] = {0, 1e-40f, 3e38f, INFINITY, NAN}, triangle[] = {0.3f, 0.7f, 200.1f, 9, 77, 250.9f};
    VGfloat matrix[9];
    clear(WHITE);
    paint_with(0x123456c8);
    EACH(i, COUNT(awkward)) {
        VGfloat x = awkward[i];
        vguComputeWarpQuadToSquare(x, x, 1, 0, 0, x, x, 1, matrix);
        vgSetf(VG_STROKE_LINE_WIDTH, x);
        vgGeti(VG_STROKE_LINE_WIDTH);
        vgRotate(x);
        vgScale(x, x);
        fill_triangle(triangle);
        vgLoadIdentity();
    }
    vgRotate(10);
    fill_triangle(triangle);
    vgLoadIdentity();
    vgReadPixels(pixels, 4 * SIDE, VG_sRGBA_8888, 0, 0, SIDE, SIDE);
}

static void floating_point_settings_change_nothing_and_stay(void) {
    static VGuint trapped[SIDE * SIDE], plain[SIDE * SIDE];
    fesetround(FE_UPWARD);
    /* Many ARM processors have no traps. */
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    int traps = fegetexcept();
    begin();
    draw_with_awkward_numbers(trapped);
    draw_a_frame();
    volatile float one = 1, tiny = 1e-20f;
    CHECK(fegetexcept() == traps && one + tiny > one);
    fesetenv(FE_DFL_ENV);
    draw_with_awkward_numbers(plain);
    CHECK(!memcmp(trapped, plain, BYTES) && plain[SIDE * SIDE / 2 + 50] != WHITE);
}

/* The program's own function of a standard name. */
void vgTranslate(VGfloat x, VGfloat y) { ((void (*)(VGfloat, VGfloat))eglGetProcAddress("vgTranslate"))(2 * x, y); }

static void addresses_are_the_librarys_own(void) {
    VGfloat matrix[9];
    begin();
    vgTranslate(3, 0);
    vgGetMatrix(matrix);
    EQ(matrix[6], 6);
}

static void try(const char *name, void (*test)(void)) {
    FILE *said = tmpfile();
    pid_t child = fork();
    if (!child) {
        alarm(120);
        dup2(fileno(said), STDERR_FILENO);
        failures = 0;
        atexit(leave_with_the_verdict);
        test();
        exit(0);
    }
    report(status_of(child) == 0 && lseek(fileno(said), 0, SEEK_END) == 0, __FILE__, __LINE__, name, 0, 1);
    rewind(said);
    for (int letter; (letter = getc(said)) != EOF;) fputc(letter, stderr);
}

#define TRY(test) try(#test, test)

int main(void) {
    TRY(exit_handlers_can_draw);
    TRY(exit_draws_nothing);
    TRY(a_signal_handler_can_tidy_up_and_exit);
    TRY(a_cancelled_thread_gives_its_context_back);
    TRY(a_child_forked_beside_a_drawing_thread_can_tidy_up);
    TRY(workers_block_signals_and_the_caller_does_not);
    TRY(a_complaint_to_a_closed_pipe_raises_nothing);
    TRY(floating_point_settings_change_nothing_and_stay);
    TRY(addresses_are_the_librarys_own);
    return failures != 0;
}

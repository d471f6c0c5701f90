/* The Raspberry Pi kit's VCOS helpers work with no library, and its types keep the old driver's layouts and values. */
#include <EGL/eglplatform.h>
#include <GLES/gl.h>
#include <GLES2/gl2.h>
#include <bcm_host.h>
#include <sys/resource.h>
#include <sys/wait.h>

#ifdef ELEMENT_CHANGE_LAYER
#error "programs that include bcm_host.h define ELEMENT_CHANGE_* themselves"
#endif
#include <interface/vmcs_host/vc_vchi_dispmanx.h>

static int failures;

static void check(int holds, int line, const char *what) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s is false\n", __FILE__, line, what);
    failures++;
}
#define CHECK(holds) check(holds, __LINE__, #holds)

vcos_static_assert(sizeof(VC_RECT_T) == 16);
vcos_static_assert(sizeof(VC_DISPMANX_ALPHA_T) == 12);
vcos_static_assert(sizeof(DISPMANX_CLAMP_T) == 20);
vcos_static_assert(sizeof(DISPMANX_MODEINFO_T) == 20);
vcos_static_assert(sizeof(EGL_DISPMANX_WINDOW_T) == 12);
vcos_static_assert(sizeof(TV_GET_STATE_RESP_T) == 16);
vcos_static_assert(sizeof(TV_DISPLAY_STATE_T) == 52);
vcos_static_assert(offsetof(TV_DISPLAY_STATE_T, display.hdmi.frame_rate) == 16);
vcos_static_assert(offsetof(TV_DISPLAY_STATE_T, display.hdmi.aspect_ratio) == 30);
vcos_static_assert(VC_IMAGE_RGB565 == 1 && VC_IMAGE_RGB888 == 5 && VC_IMAGE_8BPP == 6 && VC_IMAGE_RGBA32 == 15);
vcos_static_assert(VC_IMAGE_RGBA16 == 18 && VC_IMAGE_ARGB8888 == 43 && VC_IMAGE_XRGB8888 == 44);
vcos_static_assert(DISPMANX_FLIP_VERT == 1 << 17 && DISPMANX_FLAGS_ALPHA_PREMULT == 1 << 16);
vcos_static_assert(ELEMENT_CHANGE_TRANSFORM == 32);

static void arithmetic(void) {
    short five[5];
    CHECK(countof(five) == 5);
    CHECK(ALIGN_UP(33, 16) == 48 && ALIGN_UP(32, 16) == 32 && ALIGN_UP(7, 3) == 9 && ALIGN_DOWN(7, 3) == 6);
    CHECK(VCOS_ALIGN_UP(33, 32) == 64 && VCOS_ALIGN_DOWN(33, 32) == 32);
    /* An unsigned step must not cut a pointer to 32 bits. */
    CHECK(VCOS_ALIGN_DOWN(five, 2u) == (ptrdiff_t)five);
    CHECK(vcos_min(2, 3) == 2 && vcos_max(2, 3) == 3);
}

static void memory(void) {
    char *zeros = (char *)vcos_calloc(4, 4, "zeros");
    char *text = (char *)vcos_malloc(8, "text");
    void *page = vcos_malloc_aligned(10, 4096, "page");
    char *copy = vcos_strdup("PI 3");
    CHECK(zeros[0] == 0 && zeros[15] == 0);
    CHECK(page && (uintptr_t)page % 4096 == 0);
    CHECK(vcos_snprintf(text, 8, "pi %d", 3) == 4 && vcos_strcasecmp(text, copy) == 0);
    vcos_free(zeros);
    vcos_free(text);
    vcos_free(page);
    vcos_free(copy);
}

static VCOS_MUTEX_T mutex;
static VCOS_SEMAPHORE_T finished;
static VCOS_EVENT_T go;
static int total;

static void count(void) {
    int i;
    for (i = 0; i < 10000; i++) {
        vcos_mutex_lock(&mutex);
        total++;
        vcos_mutex_unlock(&mutex);
    }
}

static void *worker(void *unused) {
    vcos_event_wait(&go);
    count();
    vcos_semaphore_post(&finished);
    vcos_unused(unused);
    return vcos_thread_current();
}

static void threads(void) {
    pthread_t thread;
    uint64_t start;
    void *other;
    CHECK(vcos_mutex_create(&mutex, "total") == VCOS_SUCCESS);
    CHECK(vcos_semaphore_create(&finished, "finished", 1) == VCOS_SUCCESS);
    CHECK(vcos_event_create(&go, "go") == VCOS_SUCCESS);

    CHECK(!vcos_mutex_is_locked(&mutex) && vcos_mutex_trylock(&mutex) == VCOS_SUCCESS);
    CHECK(vcos_mutex_is_locked(&mutex) && vcos_mutex_trylock(&mutex) == VCOS_EAGAIN);
    vcos_mutex_unlock(&mutex);

    vcos_event_signal(&go);
    vcos_event_signal(&go);
    CHECK(vcos_event_try(&go) == VCOS_SUCCESS);
    CHECK(vcos_event_try(&go) == VCOS_EAGAIN);

    CHECK(vcos_semaphore_wait(&finished) == VCOS_SUCCESS);
    CHECK(vcos_semaphore_trywait(&finished) == VCOS_EAGAIN);
    start = vcos_getmicrosecs64();
    CHECK(vcos_semaphore_wait_timeout(&finished, 10) == VCOS_EAGAIN);
    vcos_sleep(10);
    CHECK(vcos_getmicrosecs64() - start >= 19000);

    CHECK(pthread_create(&thread, NULL, worker, NULL) == 0);
    vcos_event_signal(&go);
    count();
    CHECK(vcos_semaphore_wait_timeout(&finished, 60000) == VCOS_SUCCESS);
    CHECK(total == 20000);
    pthread_join(thread, &other);
    CHECK(other != vcos_thread_current() && vcos_strlen(vcos_thread_get_name(vcos_thread_current())) == 0);

    vcos_event_delete(&go);
    vcos_semaphore_delete(&finished);
    vcos_mutex_delete(&mutex);
}

/* What the last child wrote to stderr. */
static char said[256];

/* Runs the action in a child process, and tells whether it aborted. */
static int aborts(void (*action)(void)) {
    int ends[2], status;
    ssize_t length;
    vcos_demand(pipe(ends) == 0);
    if (fork() == 0) {
        const struct rlimit no_core = {0, 0};
        setrlimit(RLIMIT_CORE, &no_core);
        dup2(ends[1], STDERR_FILENO);
        action();
        _exit(0);
    }
    close(ends[1]);
    vcos_demand(wait(&status) > 0);
    length = read(ends[0], said, sizeof said - 1);
    said[vcos_max(length, 0)] = 0;
    close(ends[0]);
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT;
}

static void fail_demand(void) { vcos_demand(5 % 2 == 0); }
static void fail_assert(void) { vcos_assert(1 > 2); }
static void fail_verify(void) { vcos_demand(!vcos_verify(1 > 2) && vcos_verify(2 > 1)); }

static void checks(void) {
    CHECK(aborts(fail_demand) && strstr(said, "5 % 2 == 0"));
    CHECK(aborts(fail_assert) == VCOS_ASSERT_ENABLED);
    CHECK(!aborts(fail_verify) && (strstr(said, "1 > 2") != NULL) == VCOS_ASSERT_ENABLED);
}

static VCOS_LOG_CAT_T font_log;
#define VCOS_LOG_CATEGORY (&font_log)

static void log_each_level(void) {
    vcos_log_register("font", &font_log);
    vcos_log_error("error %d", 1);
    vcos_log_warn("warn");
    vcos_log_info("info");
    vcos_log_trace("trace");
    vcos_log("plain");
    vcos_log_unregister(&font_log);
}

static void logs(void) {
    static char none[] = "VC_LOGLEVEL=";
    static char list[] = "VC_LOGLEVEL=*:info,nonsense,font:warn,fonts:trace,font:loud,font:";
    putenv(none);
    CHECK(!aborts(log_each_level) && strcmp(said, "font: error 1\n") == 0);
    vcos_log_set_level(&font_log, VCOS_LOG_NEVER);
    CHECK(!aborts(log_each_level) && strcmp(said, "") == 0);
    putenv(list);
    CHECK(!aborts(log_each_level) && strcmp(said, "font: error 1\nfont: warn\nplain\n") == 0);
}

int main(void) {
    CHECK(vcos_init() == VCOS_SUCCESS);
    arithmetic();
    memory();
    checks();
    logs();
    threads();
    vcos_deinit();
    return failures != 0;
}

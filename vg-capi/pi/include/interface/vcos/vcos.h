/* The Raspberry Pi's VCOS helpers, inline over libc and pthreads. MIT OR Apache-2.0.
 *
 * This file must compile under -std=c89 and -std=c99, where glibc hides most of POSIX. That is why it calls select,
 * gettimeofday and memalign, which are always declared, and not their newer equivalents. */
#ifndef VCOS_H
#define VCOS_H

/* Variadic macros draw a warning from -pedantic before C99. */
#if __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

/* More than this file needs: programs use these without including them. */
#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/select.h>
#include <sys/time.h>
#include <sys/types.h>
#include <time.h>
#include <unistd.h>

/* Types. */

typedef enum {
    VCOS_SUCCESS = 0,
    VCOS_EACCESS = 5,
    VCOS_EAGAIN = 1,
    VCOS_EEXIST = 8,
    VCOS_EINTR = 10,
    VCOS_EINVAL = 4,
    VCOS_ENOENT = 2,
    VCOS_ENOMEM = 6,
    VCOS_ENOSPC = 3,
    VCOS_ENOSYS = 7,
    VCOS_ENXIO = 9
} VCOS_STATUS_T;

typedef uint32_t VCOS_UNSIGNED;
typedef int32_t vcos_fourcc_t;

typedef int32_t vcos_bool_t;
#define VCOS_FALSE 0
#define VCOS_TRUE 1

typedef enum bool_e { VC_FALSE = 0, VC_TRUE = 1 } VC_BOOL_T;

/* Words for declarations. */

#define VCOS_STATIC_INLINE static __inline__
#define VCOS_FUNCTION __FUNCTION__
#define VCOS_FORMAT_ATTR_(style, text, first) __attribute__((__format__(style, text, first)))
#define VCOSPRE_ extern
#define VCOSPOST_
#ifndef VCHPRE_
#define VCHPRE_ extern
#endif
#ifndef VCHPOST_
#define VCHPOST_
#endif

/* Arithmetic. These may evaluate an argument twice. */

#define vcos_unused(value) ((void)(value))
#define vcos_min(a, b) ((a) < (b) ? (a) : (b))
#define vcos_max(a, b) ((a) > (b) ? (a) : (b))
#define vcos_alignof(type) __alignof__(type)
#define vcos_countof(array) (sizeof(array) / sizeof((array)[0]))
#ifndef countof
#define countof(array) vcos_countof(array)
#endif

/* An integer or a pointer, rounded to a multiple of a power of two. */
#define VCOS_ALIGN_DOWN(value, step) ((ptrdiff_t)(value) & -(ptrdiff_t)(step))
#define VCOS_ALIGN_UP(value, step) VCOS_ALIGN_DOWN((ptrdiff_t)(value) + ((step) - 1), step)

/* The same for any step, and unsigned. */
#ifndef ALIGN_DOWN
#define ALIGN_DOWN(value, step) ((uintptr_t)(value) / (uintptr_t)(step) * (uintptr_t)(step))
#endif
#ifndef ALIGN_UP
#define ALIGN_UP(value, step) ALIGN_DOWN((uintptr_t)(value) + ((step) - 1), step)
#endif

/* Checks. One that fails prints its place and its message to stderr.
 *
 *                  on failure    with NDEBUG
 *     vcos_demand  aborts        the same
 *     vcos_assert  aborts        not evaluated
 *     vcos_verify  is 0          evaluated, and silent */

VCOS_FORMAT_ATTR_(__printf__, 3, 4)
static __inline__ int vcos_report_(const char *file, int line, const char *format, ...) {
    va_list values;
    va_start(values, format);
    fprintf(stderr, "%s:%d: check failed: ", file, line);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return 0;
}

__attribute__((__noreturn__)) static __inline__ void vcos_abort(void) { abort(); }

#define vcos_demand_msg(holds, ...) ((holds) ? (void)0 : (vcos_report_(__FILE__, __LINE__, __VA_ARGS__), vcos_abort()))

#if defined(NDEBUG) && !defined(VCOS_RELEASE_ASSERTS)
#define VCOS_ASSERT_ENABLED 0
#define vcos_assert_msg(holds, ...) ((void)0)
#define vcos_verify_msg(holds, ...) (holds)
#else
#define VCOS_ASSERT_ENABLED 1
#define vcos_assert_msg(holds, ...) vcos_demand_msg(holds, __VA_ARGS__)
#define vcos_verify_msg(holds, ...) ((holds) ? 1 : vcos_report_(__FILE__, __LINE__, __VA_ARGS__))
#endif

/* A program may bring its own. */
#ifndef vcos_demand
#define vcos_demand(holds) vcos_demand_msg(holds, "%s", #holds)
#endif
#ifndef vcos_assert
#define vcos_assert(holds) vcos_assert_msg(holds, "%s", #holds)
#endif
#ifndef vcos_verify
#define vcos_verify(holds) vcos_verify_msg(holds, "%s", #holds)
#endif
#ifndef vc_assert
#define vc_assert(holds) vcos_assert(holds)
#endif

#define vcos_unreachable() vcos_assert_msg(0, "this should be unreachable")
#define vcos_not_impl() vcos_assert_msg(0, "this is not implemented")
#define vcos_static_assert(holds) extern char vcos_static_assert_[(holds) ? 1 : -1] __attribute__((__unused__))

/* There is nothing to start or stop. */

static __inline__ VCOS_STATUS_T vcos_init(void) { return VCOS_SUCCESS; }
static __inline__ void vcos_deinit(void) {}

/* Memory. Here and below, a name was a label for debugging and is not kept. */

static __inline__ void *vcos_malloc(VCOS_UNSIGNED size, const char *name) {
    vcos_unused(name);
    return malloc(size);
}

static __inline__ void *vcos_calloc(VCOS_UNSIGNED count, VCOS_UNSIGNED size, const char *name) {
    vcos_unused(name);
    return calloc(count, size);
}

/* The alignment is a power of two. */
static __inline__ void *vcos_malloc_aligned(VCOS_UNSIGNED size, VCOS_UNSIGNED alignment, const char *name) {
    vcos_unused(name);
    return memalign(alignment, size);
}

static __inline__ void vcos_free(void *block) { free(block); }

/* Strings. */

#define vcos_memcmp memcmp
#define vcos_memcpy memcpy
#define vcos_memset memset
#define vcos_strcasecmp strcasecmp
#define vcos_strcmp strcmp
#define vcos_strcpy strcpy
#define vcos_strncasecmp strncasecmp
#define vcos_strncmp strncmp
#define vcos_strncpy strncpy
#define vcos_snprintf __builtin_snprintf
#define vcos_vsnprintf __builtin_vsnprintf

static __inline__ int vcos_strlen(const char *text) { return (int)strlen(text); }
static __inline__ char *vcos_strdup(const char *text) { return __builtin_strdup(text); }

/* Time. */

/* A signal ends the sleep early. */
static __inline__ void vcos_sleep(uint32_t milliseconds) {
    struct timeval span;
    span.tv_sec = (time_t)(milliseconds / 1000);
    span.tv_usec = (long)(milliseconds % 1000) * 1000;
    select(0, NULL, NULL, NULL, &span);
}

/* Since 1970, by the wall clock. */
static __inline__ uint64_t vcos_getmicrosecs64(void) {
    struct timeval now;
    gettimeofday(&now, NULL);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_usec;
}

/* These two wrap every 71 minutes. */
static __inline__ uint32_t vcos_getmicrosecs(void) { return (uint32_t)vcos_getmicrosecs64(); }
#define vcos_get_ms() (vcos_getmicrosecs() / 1000)

/* Threads, which programs start with pthreads. Only one that VCOS started had a name, so every name is empty. */

typedef struct VCOS_THREAD_T VCOS_THREAD_T;

static __inline__ VCOS_THREAD_T *vcos_thread_current(void) { return (VCOS_THREAD_T *)pthread_self(); }

static __inline__ const char *vcos_thread_get_name(const VCOS_THREAD_T *thread) {
    vcos_unused(thread);
    return "";
}

/* Mutexes, which are not recursive. */

typedef pthread_mutex_t VCOS_MUTEX_T;

/* The status for 0 or an errno value. VCOS_EAGAIN stands for every way of not getting a turn. */
static __inline__ VCOS_STATUS_T vcos_status_(int error) {
    switch (error) {
    case 0: return VCOS_SUCCESS;
    case EAGAIN:
    case EBUSY:
    case ETIMEDOUT: return VCOS_EAGAIN;
    case ENOMEM: return VCOS_ENOMEM;
    default: return VCOS_EINVAL;
    }
}

static __inline__ VCOS_STATUS_T vcos_mutex_create(VCOS_MUTEX_T *mutex, const char *name) {
    vcos_unused(name);
    return vcos_status_(pthread_mutex_init(mutex, NULL));
}

static __inline__ void vcos_mutex_delete(VCOS_MUTEX_T *mutex) { pthread_mutex_destroy(mutex); }
static __inline__ VCOS_STATUS_T vcos_mutex_lock(VCOS_MUTEX_T *mutex) { return vcos_status_(pthread_mutex_lock(mutex)); }
static __inline__ void vcos_mutex_unlock(VCOS_MUTEX_T *mutex) { pthread_mutex_unlock(mutex); }

static __inline__ VCOS_STATUS_T vcos_mutex_trylock(VCOS_MUTEX_T *mutex) {
    return vcos_status_(pthread_mutex_trylock(mutex));
}

static __inline__ int vcos_mutex_is_locked(VCOS_MUTEX_T *mutex) {
    if (vcos_mutex_trylock(mutex) != VCOS_SUCCESS) return 1;
    vcos_mutex_unlock(mutex);
    return 0;
}

/* Semaphores. A signal does not end a wait. */

typedef sem_t VCOS_SEMAPHORE_T;

static __inline__ VCOS_STATUS_T vcos_semaphore_create(VCOS_SEMAPHORE_T *semaphore, const char *name,
                                                      VCOS_UNSIGNED count) {
    vcos_unused(name);
    return vcos_status_(sem_init(semaphore, 0, count) ? errno : 0);
}

static __inline__ void vcos_semaphore_delete(VCOS_SEMAPHORE_T *semaphore) { sem_destroy(semaphore); }

static __inline__ VCOS_STATUS_T vcos_semaphore_post(VCOS_SEMAPHORE_T *semaphore) {
    return vcos_status_(sem_post(semaphore) ? errno : 0);
}

static __inline__ VCOS_STATUS_T vcos_semaphore_trywait(VCOS_SEMAPHORE_T *semaphore) {
    return vcos_status_(sem_trywait(semaphore) ? errno : 0);
}

static __inline__ VCOS_STATUS_T vcos_semaphore_wait(VCOS_SEMAPHORE_T *semaphore) {
    while (sem_wait(semaphore) != 0) {
        if (errno != EINTR) return vcos_status_(errno);
    }
    return VCOS_SUCCESS;
}

/* Gives VCOS_EAGAIN if the time runs out. */
static __inline__ VCOS_STATUS_T vcos_semaphore_wait_timeout(VCOS_SEMAPHORE_T *semaphore, VCOS_UNSIGNED milliseconds) {
    const uint64_t deadline = vcos_getmicrosecs64() + (uint64_t)milliseconds * 1000;
#if defined(__GLIBC__) && !defined(__USE_XOPEN2K)
    /* sem_timedwait is hidden, and declaring it here would pick the wrong symbol where time_t has been widened. */
    while (sem_trywait(semaphore) != 0) {
        if (vcos_getmicrosecs64() >= deadline) return VCOS_EAGAIN;
        vcos_sleep(1);
    }
#else
    struct timespec until;
    until.tv_sec = (time_t)(deadline / 1000000);
    until.tv_nsec = (long)(deadline % 1000000) * 1000;
    while (sem_timedwait(semaphore, &until) != 0) {
        if (errno != EINTR) return vcos_status_(errno);
    }
#endif
    return VCOS_SUCCESS;
}

/* Events: semaphores that count no higher than 1. */

typedef struct {
    VCOS_MUTEX_T mutex;
    sem_t sem;
} VCOS_EVENT_T;

static __inline__ VCOS_STATUS_T vcos_event_create(VCOS_EVENT_T *event, const char *name) {
    const VCOS_STATUS_T status = vcos_mutex_create(&event->mutex, name);
    return status == VCOS_SUCCESS ? vcos_semaphore_create(&event->sem, name, 0) : status;
}

static __inline__ void vcos_event_delete(VCOS_EVENT_T *event) {
    vcos_semaphore_delete(&event->sem);
    vcos_mutex_delete(&event->mutex);
}

static __inline__ void vcos_event_signal(VCOS_EVENT_T *event) {
    /* Take back a signal that nobody has seen. The lock keeps two senders from both finding none. */
    vcos_mutex_lock(&event->mutex);
    vcos_semaphore_trywait(&event->sem);
    vcos_semaphore_post(&event->sem);
    vcos_mutex_unlock(&event->mutex);
}

static __inline__ VCOS_STATUS_T vcos_event_wait(VCOS_EVENT_T *event) { return vcos_semaphore_wait(&event->sem); }

static __inline__ VCOS_STATUS_T vcos_event_try(VCOS_EVENT_T *event) {
    VCOS_STATUS_T status;
    /* Without the lock, this could miss a signal in the moment that a sender has taken it back. */
    vcos_mutex_lock(&event->mutex);
    status = vcos_semaphore_trywait(&event->sem);
    vcos_mutex_unlock(&event->mutex);
    return status;
}

/* Logs. A message goes to stderr, as one line, if its level is no higher than its category's. */

typedef enum VCOS_LOG_LEVEL_T {
    VCOS_LOG_UNINITIALIZED = 0,
    VCOS_LOG_NEVER = 1,
    VCOS_LOG_ERROR = 2,
    VCOS_LOG_WARN = 3,
    VCOS_LOG_INFO = 4,
    VCOS_LOG_TRACE = 5
} VCOS_LOG_LEVEL_T;

typedef struct VCOS_LOG_CAT_T {
    VCOS_LOG_LEVEL_T level;
    const char *name;
    struct VCOS_LOG_CAT_T *next; /* Unused, as are the last two fields. */
    struct {
        unsigned want_prefix : 1; /* Lines begin with the name. */
    } flags;
    unsigned refcount;
    void *platform_data;
} VCOS_LOG_CAT_T;

#define VCOS_LOG_INIT(name, level) {level, name, NULL, {0}, 0, NULL}
#define vcos_is_log_enabled(category, wanted) ((category)->level >= (wanted))

static __inline__ const char *vcos_log_level_to_string(VCOS_LOG_LEVEL_T level) {
    static const char *const names[] = {"uninit", "never", "error", "warn", "info", "trace"};
    return (size_t)level < vcos_countof(names) ? names[level] : "???";
}

static __inline__ void vcos_log_set_level(VCOS_LOG_CAT_T *category, VCOS_LOG_LEVEL_T level) { category->level = level; }

/* Whether the first `length` characters of the text are exactly this word. */
static __inline__ int vcos_spells_(const char *text, size_t length, const char *word) {
    return strlen(word) == length && strncmp(text, word, length) == 0;
}

/* Names a category, and sets its level from the last matching entry of VC_LOGLEVEL, a list such as
 * `*:warn,font:trace`. With no entry it keeps its level, or gets VCOS_LOG_ERROR if it had none. */
static __inline__ void vcos_log_register(const char *name, VCOS_LOG_CAT_T *category) {
    const char *entry = getenv("VC_LOGLEVEL");
    category->name = name;
    category->flags.want_prefix = 1;
    if (category->level == VCOS_LOG_UNINITIALIZED) category->level = VCOS_LOG_ERROR;
    while (entry && *entry) {
        const size_t end = strcspn(entry, ",");
        const size_t colon = strcspn(entry, ":");
        if (colon < end && (vcos_spells_(entry, colon, name) || vcos_spells_(entry, colon, "*"))) {
            int number;
            for (number = VCOS_LOG_NEVER; number <= VCOS_LOG_TRACE; number++) {
                const VCOS_LOG_LEVEL_T level = (VCOS_LOG_LEVEL_T)number;
                if (vcos_spells_(entry + colon + 1, end - colon - 1, vcos_log_level_to_string(level))) {
                    category->level = level;
                }
            }
        }
        entry += entry[end] ? end + 1 : end;
    }
}

static __inline__ void vcos_log_unregister(VCOS_LOG_CAT_T *category) { vcos_unused(category); }

/* The category "default". Each source file has its own copy. */
static __inline__ const VCOS_LOG_CAT_T *vcos_log_get_default_category(void) {
    static VCOS_MUTEX_T mutex = PTHREAD_MUTEX_INITIALIZER;
    static VCOS_LOG_CAT_T category;
    vcos_mutex_lock(&mutex);
    if (!category.name) {
        vcos_log_register("default", &category);
        category.flags.want_prefix = 0;
    }
    vcos_mutex_unlock(&mutex);
    return &category;
}

/* These two print whatever the level. The macros below test it first, so a hidden message's arguments never run. */
VCOS_FORMAT_ATTR_(__printf__, 3, 0)
static __inline__ void vcos_vlog_impl(const VCOS_LOG_CAT_T *category, VCOS_LOG_LEVEL_T level, const char *format,
                                      va_list values) {
    vcos_unused(level);
    if (category->flags.want_prefix) fprintf(stderr, "%s: ", category->name);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
}

VCOS_FORMAT_ATTR_(__printf__, 3, 4)
static __inline__ void vcos_log_impl(const VCOS_LOG_CAT_T *category, VCOS_LOG_LEVEL_T level, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vcos_vlog_impl(category, level, format, values);
    va_end(values);
}

#define VCOS_LOG_WITH_(print, category, level, ...) \
    (vcos_is_log_enabled(category, level) ? print(category, level, __VA_ARGS__) : (void)0)

/* To a given category. */
#define vcos_logc_error(category, ...) VCOS_LOG_WITH_(vcos_log_impl, category, VCOS_LOG_ERROR, __VA_ARGS__)
#define vcos_logc_warn(category, ...) VCOS_LOG_WITH_(vcos_log_impl, category, VCOS_LOG_WARN, __VA_ARGS__)
#define vcos_logc_info(category, ...) VCOS_LOG_WITH_(vcos_log_impl, category, VCOS_LOG_INFO, __VA_ARGS__)
#define vcos_logc_trace(category, ...) VCOS_LOG_WITH_(vcos_log_impl, category, VCOS_LOG_TRACE, __VA_ARGS__)
#define vcos_vlogc_error(category, ...) VCOS_LOG_WITH_(vcos_vlog_impl, category, VCOS_LOG_ERROR, __VA_ARGS__)
#define vcos_vlogc_warn(category, ...) VCOS_LOG_WITH_(vcos_vlog_impl, category, VCOS_LOG_WARN, __VA_ARGS__)
#define vcos_vlogc_info(category, ...) VCOS_LOG_WITH_(vcos_vlog_impl, category, VCOS_LOG_INFO, __VA_ARGS__)
#define vcos_vlogc_trace(category, ...) VCOS_LOG_WITH_(vcos_vlog_impl, category, VCOS_LOG_TRACE, __VA_ARGS__)

/* To the category that the program defines as VCOS_LOG_CATEGORY. */
#define vcos_log_error(...) vcos_logc_error(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_log_warn(...) vcos_logc_warn(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_log_info(...) vcos_logc_info(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_log_trace(...) vcos_logc_trace(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_vlog_error(...) vcos_vlogc_error(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_vlog_warn(...) vcos_vlogc_warn(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_vlog_info(...) vcos_vlogc_info(VCOS_LOG_CATEGORY, __VA_ARGS__)
#define vcos_vlog_trace(...) vcos_vlogc_trace(VCOS_LOG_CATEGORY, __VA_ARGS__)

/* To the default category. */
#define VCOS_LOG_DFLT_CATEGORY vcos_log_get_default_category()
#define VCOS_ALERT(...) vcos_logc_error(VCOS_LOG_DFLT_CATEGORY, __VA_ARGS__)
#define VCOS_TRACE(...) vcos_logc_info(VCOS_LOG_DFLT_CATEGORY, __VA_ARGS__)
#define vcos_log(...) vcos_logc_info(VCOS_LOG_DFLT_CATEGORY, __VA_ARGS__)
#define vcos_vlog(...) vcos_vlogc_info(VCOS_LOG_DFLT_CATEGORY, __VA_ARGS__)

#endif

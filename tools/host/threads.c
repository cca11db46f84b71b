/* For sched_getaffinity. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "tools/host/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

/* As much as a main thread has. macOS and musl give other threads far less. */
enum { STACK_BYTES = 8 * 1024 * 1024 };

struct loop {
    parallel_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
};

static void *work(void *argument) {
    struct loop *loop = argument;
    for (size_t index = loop->next++; index < loop->count; index = loop->next++)
        loop->task(loop->context, index);
    return NULL;
}

/* If a thread cannot be started, the others do its share. */
static void for_each(const struct parallel *parallel, size_t count, parallel_task *task,
                     void *context) {
    struct loop loop = {.task = task, .context = context, .count = count};
    pthread_t threads[THREADS_MOST];
    pthread_attr_t attributes;
    size_t started = 0;
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (started + 1 < parallel->workers && started + 1 < count && started < THREADS_MOST &&
               pthread_create(&threads[started], &attributes, work, &loop) == 0)
            started++;
        pthread_attr_destroy(&attributes);
    }
    work(&loop);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}

static long usable_processors(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

struct parallel threads_parallel(void) {
    const char *setting = getenv("MICROTAN_THREADS");
    long workers = setting ? strtol(setting, NULL, 10) : 0;
    if (workers < 1)
        workers = usable_processors();
    if (workers > THREADS_MOST)
        workers = THREADS_MOST;
    return (struct parallel){for_each, workers < 1 ? 1 : (size_t)workers};
}

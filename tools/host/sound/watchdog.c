#include "tools/host/sound/watchdog.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TICKS_A_SECOND = 10, NANOSECONDS = 1000000000 };

/* Global, as PortAudio's state is. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t returned;
    void (*call)(void *argument); /* NULL unless one is under way */
    void *argument;
} watched = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static bool is_stuck;

static void *run_call(void *unused) {
    watched.call(watched.argument);
    pthread_mutex_lock(&watched.lock);
    watched.call = NULL;
    pthread_cond_signal(&watched.returned);
    pthread_mutex_unlock(&watched.lock);
    return unused;
}

/* It counts short waits, so that time spent suspended, or a change of the clock, is one tick. */
static bool await_return(int seconds) {
    pthread_mutex_lock(&watched.lock);
    for (int ticks = 0; watched.call && ticks < seconds * TICKS_A_SECOND;) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += NANOSECONDS / TICKS_A_SECOND;
        until.tv_sec += until.tv_nsec / NANOSECONDS;
        until.tv_nsec %= NANOSECONDS;
        ticks += pthread_cond_timedwait(&watched.returned, &watched.lock, &until) == ETIMEDOUT;
    }
    const bool returned = !watched.call;
    pthread_mutex_unlock(&watched.lock);
    return returned;
}

bool watchdog_start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = pthread_create(thread, NULL, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

enum watchdog_result watchdog_call(void (*call)(void *argument), void *argument, size_t size,
                                   int seconds) {
    if (is_stuck)
        return WATCHDOG_STUCK;
    pthread_t thread;
    watched.call = call;
    watched.argument = malloc(size);
    if (!watched.argument)
        return WATCHDOG_NO_THREAD;
    memcpy(watched.argument, argument, size);
    if (!watchdog_start_thread(&thread, run_call, NULL)) {
        free(watched.argument);
        return WATCHDOG_NO_THREAD;
    }
    is_stuck = !await_return(seconds);
    if (is_stuck) {
        pthread_detach(thread);
        return WATCHDOG_STUCK;
    }
    pthread_join(thread, NULL);
    memcpy(argument, watched.argument, size);
    free(watched.argument);
    return WATCHDOG_RETURNED;
}

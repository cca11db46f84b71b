/* For sched_getaffinity. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "tools/host/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* As much as a main thread has. macOS and musl give other threads far less. */
enum { STACK_BYTES = 8 * 1024 * 1024 };

struct loop {
    parallel_task *task;
    void *context;
    size_t count, started, finished;
    int depth;         /* how many loops it lies inside, and one more */
    struct loop *next; /* of those that are running */
};

/* The threads of an outermost loop, which serve the loops inside it too. */
struct team {
    pthread_mutex_t lock; /* of all else here, and of the loops */
    pthread_cond_t changed;
    struct loop *loops;
    pthread_t threads[PARALLEL_MOST_WORKERS];
    size_t thread_count, most_threads, idle_count;
    bool is_over;
};

/* Of the task that this thread is in. */
static _Thread_local struct team *own_team;
static _Thread_local int own_depth;

static void run_next_task(struct team *team, struct loop *loop) {
    const size_t index = loop->started++;
    const int depth = own_depth;
    pthread_mutex_unlock(&team->lock);
    own_depth = loop->depth;
    loop->task(loop->context, index);
    own_depth = depth;
    pthread_mutex_lock(&team->lock);
    if (++loop->finished == loop->count)
        pthread_cond_broadcast(&team->changed);
}

/* Takes a task from the outermost loop that is deeper than `depth`, or else waits for a change. A
 * task from further out could be long, and would hold up the loop that the thread is waiting for.
 */
static void help_or_wait(struct team *team, int depth) {
    struct loop *chosen = NULL;
    for (struct loop *loop = team->loops; loop; loop = loop->next)
        if (loop->started < loop->count && loop->depth > depth &&
            (!chosen || loop->depth <= chosen->depth))
            chosen = loop;
    if (chosen) {
        run_next_task(team, chosen);
        return;
    }
    team->idle_count++;
    pthread_cond_wait(&team->changed, &team->lock);
    team->idle_count--;
}

static void *work(void *argument) {
    struct team *team = own_team = argument;
    pthread_mutex_lock(&team->lock);
    while (!team->is_over)
        help_or_wait(team, 0);
    pthread_mutex_unlock(&team->lock);
    return NULL;
}

/* If a thread cannot be started, the others do its share. */
static void add_threads(struct team *team, size_t wanted) {
    pthread_attr_t attributes;
    if (team->thread_count == team->most_threads || pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (; wanted > team->idle_count && team->thread_count < team->most_threads &&
           pthread_create(&team->threads[team->thread_count], &attributes, work, team) == 0;
         wanted--)
        team->thread_count++;
    pthread_attr_destroy(&attributes);
}

static void run_loop(struct team *team, struct loop *loop) {
    pthread_mutex_lock(&team->lock);
    loop->next = team->loops;
    team->loops = loop;
    add_threads(team, loop->count - 1);
    pthread_cond_broadcast(&team->changed);
    while (loop->started < loop->count)
        run_next_task(team, loop);
    while (loop->finished < loop->count)
        help_or_wait(team, loop->depth);
    struct loop **link = &team->loops;
    while (*link != loop)
        link = &(*link)->next;
    *link = loop->next;
    pthread_mutex_unlock(&team->lock);
}

static void for_each(const struct parallel *parallel, size_t count, parallel_task *task,
                     void *context) {
    struct loop loop = {task, context, count, .depth = own_depth + 1};
    if (count == 0)
        return;
    if (own_team) {
        run_loop(own_team, &loop);
        return;
    }
    struct team team = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                        .most_threads = parallel->workers - 1};
    own_team = &team;
    run_loop(&team, &loop);
    own_team = NULL;
    pthread_mutex_lock(&team.lock);
    team.is_over = true;
    pthread_cond_broadcast(&team.changed);
    pthread_mutex_unlock(&team.lock);
    for (size_t i = 0; i < team.thread_count; i++)
        pthread_join(team.threads[i], NULL);
    pthread_cond_destroy(&team.changed);
    pthread_mutex_destroy(&team.lock);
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
    if (workers > PARALLEL_MOST_WORKERS)
        workers = PARALLEL_MOST_WORKERS;
    return (struct parallel){for_each, workers < 1 ? 1 : (size_t)workers};
}

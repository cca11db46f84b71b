/* A parallel loop that the host lends to code which must itself stay free of threads. */
#pragma once

#include <stddef.h>

enum { PARALLEL_MOST_WORKERS = 64 };

typedef void parallel_task(void *context, size_t index);

struct parallel {
    /* Calls `task` once for each index below `count`, and returns when all have finished. Tasks
     * are started in order of index, so put the longest first. A task may run a loop of its own,
     * which shares the same workers. */
    void (*for_each)(const struct parallel *parallel, size_t count, parallel_task *task,
                     void *context);
    size_t workers; /* the most tasks that run at once */
};

/* With a `parallel` of NULL the tasks run in turn. If each task writes only what belongs to its
 * index, the result does not depend on the number of workers. */
static inline void parallel_for(const struct parallel *parallel, size_t count, parallel_task *task,
                                void *context) {
    if (parallel) {
        parallel->for_each(parallel, count, task, context);
        return;
    }
    for (size_t index = 0; index < count; index++)
        task(context, index);
}

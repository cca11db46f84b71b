/* The parallel loop of libtape/base/parallel.h, on POSIX threads. */
#pragma once

#include "libtape/base/parallel.h"

/* Has a worker for each processor that this process may use, or as many as MICROTAN_THREADS says.
 * The calling thread is one of them, and the others last only as long as each outermost loop. */
struct parallel threads_parallel(void);

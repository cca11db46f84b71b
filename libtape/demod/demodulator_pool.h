/* Lends demodulators to tasks that may run at once. Each has megabytes of working memory, so there
 * are only as many as were ever in use together. */
#pragma once

#include "libtape/base/parallel.h"
#include "libtape/demod/demodulator.h"

#include <stdatomic.h>

enum { MOST_DEMODULATORS = 2 * PARALLEL_MOST_WORKERS }; /* a borrower may miss one that returns */

/* All zero is an empty pool. */
struct demodulator_pool {
    struct demodulator *items[MOST_DEMODULATORS];
    atomic_bool is_lent[MOST_DEMODULATORS];
};

/* Returns the number to give back, or -1 when memory runs out. */
int demodulator_pool_borrow(struct demodulator_pool *pool);
void demodulator_pool_return(struct demodulator_pool *pool, int number);

void demodulator_pool_free(struct demodulator_pool *pool);

#include "libtape/demod/demodulator_pool.h"

#include <stdlib.h>

int demodulator_pool_borrow(struct demodulator_pool *pool) {
    for (int number = 0; number < MOST_DEMODULATORS; number++) {
        if (atomic_exchange(&pool->is_lent[number], true))
            continue;
        if (pool->items[number] == NULL)
            pool->items[number] = calloc(1, sizeof(struct demodulator));
        if (pool->items[number] != NULL)
            return number;
        demodulator_pool_return(pool, number);
        break;
    }
    return -1;
}

void demodulator_pool_return(struct demodulator_pool *pool, int number) {
    atomic_store(&pool->is_lent[number], false);
}

void demodulator_pool_free(struct demodulator_pool *pool) {
    for (int number = 0; number < MOST_DEMODULATORS; number++)
        free(pool->items[number]);
}

/* Reads several windows of a flawless signal at once.
 *
 * Each window is usually read from where the last one ended, with the tuning that it left. While
 * that gains nothing, the windows are instead evenly spaced and all read with one tuning, so that
 * none waits for another. A reading is used only if it repeats the last frame that was passed on,
 * and is flawless from there. How many are read at a time changes nothing in the result. */
#pragma once

#include "libtape/demod/demodulator_pool.h"

enum { MOST_EARLY_READINGS = 8 };

struct early_reading {
    bool is_made; /* unless memory ran out */
    struct tuning tuning;
    struct hypothesis hypothesis;
};

struct read_ahead {
    /* The caller's, as is zeroing the rest. */
    const struct parallel *parallel;
    struct demodulator_pool *pool;

    bool is_on;
    struct tuning tuning;
    int stride;          /* samples from one window to the next */
    struct segment last; /* the frame to repeat; the caller keeps it up to date */

    struct early_reading *readings;
    int count, used;
};

/* `overlap` is the samples at the ends of a window that are not passed on. */
void read_ahead_start(struct read_ahead *ahead, const struct tuning *tuning,
                      const struct analysis_window *window, double overlap);

/* The reading of `window`, which is a stride after the one before, from the end of the last frame
 * on; or NULL if it must be read in the usual way. `available` samples may be read from the start
 * of the window. The result lasts until the next call. */
struct early_reading *read_ahead_next(struct read_ahead *ahead,
                                      const struct analysis_window *window, int available);

void read_ahead_free(struct read_ahead *ahead);

/* Takes the clock from the signal's own cycles, as a machine's comparator and timer do.
 *
 * Each zero crossing starts a cycle, which ends two crossings later and lasts 2, 3 or 4 chips.
 * Timing whole cycles makes a lopsided wave harmless. This needs about 8 dB more signal than the
 * speed track does, but follows flutter, snags and jumps of speed within a few milliseconds. */
#pragma once

#include "libtape/demod/segment.h"

enum {
    MOST_CROSSINGS = MOST_CHIPS,
    CYCLE_SPEEDS = 40, /* states of the Viterbi search */
    CYCLE_HOP = 8,     /* crossings to a step of it */
};

struct cycle_clock {
    int count;
    float crossings[MOST_CROSSINGS];    /* in samples of the window */
    float peaks[MOST_CROSSINGS];        /* of the half-cycle that each starts, with its sign */
    float chip_samples[MOST_CROSSINGS]; /* the length of a chip there */
    bool hears_data;                    /* somewhere, cycles of both lengths keep regular time */

    float path_scores[MOST_CROSSINGS / CYCLE_HOP + 1][CYCLE_SPEEDS];
    float work[6][MOST_CROSSINGS];
};

/* Follows speeds from 0.55 to 1.75 of `chip_rate`. Overwrites `chips`. */
void cycle_clock_find(struct cycle_clock *clock, struct chip_samples *chips,
                      const struct analysis_window *window, const struct frame *frame,
                      double chip_rate);

/* Sets the chips' positions. Their rate is right, and their phase arbitrary. */
void cycle_clock_apply(const struct cycle_clock *clock, const struct analysis_window *window,
                       struct chip_samples *chips);

/* The length in chips of the cycle that starts at a crossing; 0 if the window ends first. */
static inline float cycle_clock_period(const struct cycle_clock *clock, int crossing) {
    if (crossing + 2 >= clock->count)
        return 0;
    return (clock->crossings[crossing + 2] - clock->crossings[crossing]) /
           clock->chip_samples[crossing + 1];
}

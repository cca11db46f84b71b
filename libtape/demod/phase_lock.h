/* Refines a speed track until the crests of the high tone fall on whole chips, which short bits
 * need. It looks both ways in time, so it has no lag, and chooses its own bandwidth: wide for
 * flutter, narrow for hiss. */
#pragma once

#include "libtape/demod/clock_line.h"

struct phase_lock {
    double phase[MOST_LINE_SAMPLES]; /* the result, for clock_lines_retime */

    struct clock_line straight[2]; /* the lines, without the track's own turning */
    struct clock_line smooth[2];
    float spare[MOST_LINE_SAMPLES], level[MOST_LINE_SAMPLES];
};

/* `rough` is the speed track's phase, or NULL if the lines came from chips that already follow the
 * speed. */
void phase_lock_refine(struct phase_lock *lock, const struct clock_lines *lines,
                       const double *rough);

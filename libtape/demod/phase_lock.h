/* Refines a speed track until the crests of the high tone fall on whole chips, which short bits
 * need. It looks both ways in time, so it has no lag, and chooses its own bandwidth: wide for
 * flutter, narrow for hiss. */
#pragma once

#include "libtape/demod/speed_track.h"

struct phase_lock {
    double phase[MOST_LINE_SAMPLES]; /* the result, for speed_track_apply */

    struct clock_line straight[2]; /* the lines, without the track's own turning */
    struct clock_line smooth[2];
    float spare[MOST_LINE_SAMPLES], level[MOST_LINE_SAMPLES];
};

void phase_lock_refine(struct phase_lock *lock, const struct speed_track *track);

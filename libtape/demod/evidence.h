/* How strongly a reading speaks for the format and speed that it assumed. Nearly any signal yields
 * a few frames in any format; a transmission yields a long run of them, or one that a leader
 * starts. */
#pragma once

#include "libtape/demod/demodulator.h"

struct evidence {
    double merit; /* chips in sound frames that follow each other, by fit; 0 if there is no run */
    int first;    /* the segment of its first frame */
    bool is_convincing;    /* nothing else need be tried */
    bool begins_with_tone; /* nothing else comes before the first frame */
    bool is_all_tone;
};

/* `is_expected` accepts a short run with no leader, as after a dropout. */
struct evidence evidence_weigh(const struct segments *segments, const struct tuning *tuning,
                               bool is_expected);

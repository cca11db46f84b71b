/* The first stage for one channel: it measures levels, removes clicks while they are still only a
 * few samples wide, and brings the rate down to under a limit, and no lower than half of
 * that. */
#pragma once

#include "libtape/demod/quality.h"

#include <stddef.h>
#include <stdint.h>

enum {
    FRONT_END_HIGHEST_RATE = 40000, /* the limit for FSK, and the lowest allowed */
    FRONT_END_MOST_BLOCK = 4608,    /* samples, at a rate of 384 kHz */
    FRONT_END_SETTLING = 8,         /* samples of the output that the decimator spans */
    FRONT_END_MOST_TAPS = 160,
};

struct front_end {
    double rate_out;
    double delay_seconds;
    int block_size; /* front_end_process takes exactly so many samples */
    int factor, tap_count;
    float taps[FRONT_END_MOST_TAPS];
    float work[FRONT_END_MOST_TAPS + FRONT_END_MOST_BLOCK];
    float highest, lowest;
    uint64_t sample_count, at_highest, at_lowest;
};

int front_end_block_size(double rate, double highest_rate);
void front_end_init(struct front_end *front_end, double rate, double highest_rate);

/* Writes block_size / factor samples, and returns that number. */
int front_end_process(struct front_end *front_end, const float *block, float *out);

struct channel_levels front_end_levels(const struct front_end *front_end);

/* A matched filter for each tone, one bit long. Tone 0 is the low one, as in a bit of 0. */
#pragma once

#include "libtape/demod/chips.h"

enum { TONE_FILTER_CHIPS = MOST_CHIPS + CHIP_MARGIN };

/* What each tone's matched filter gives for a bit that starts at each chip. */
struct tone_filters {
    const float *values; /* what was filtered */
    int count, bit_chips;
    float re[2][TONE_FILTER_CHIPS], im[2][TONE_FILTER_CHIPS];
    float amplitude[2][TONE_FILTER_CHIPS];
};

/* `bit_chips` is a power of four. */
void tone_filters_run(struct tone_filters *filters, const struct chip_samples *chips,
                      int bit_chips);

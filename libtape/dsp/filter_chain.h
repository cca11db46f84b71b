/* A band-pass filter against hum and hiss, and then a FIR filter, for sound that comes in pieces.
 */
#pragma once

#include "libtape/dsp/one_pole.h"

enum { CHAIN_MOST_TAPS = 208, CHAIN_MOST_SAMPLES = 1024 };

struct filter_chain {
    struct one_pole high_passes[2], low_pass;
    float taps[CHAIN_MOST_TAPS]; /* for the oldest sample first; the rest stay zero */
    int tap_count;
    float recent[CHAIN_MOST_TAPS]; /* the last tap_count - 1 samples of the band */
};

/* One with no taps yet, settled on a steady input of `bias`. */
void filter_chain_start(struct filter_chain *chain, double rate, double lowest_hz,
                        double highest_hz, float bias);

/* Passes samples through the band-pass filter alone, in place. */
void filter_chain_pass_band(struct filter_chain *chain, float *samples, int count);

/* Passes up to CHAIN_MOST_SAMPLES through both. */
void filter_chain_run(struct filter_chain *chain, const float *samples, int count, float *out);

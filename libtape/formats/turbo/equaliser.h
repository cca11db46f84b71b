/* Undoes what a recording did to the level, phase and polarity of a turbo signal: a fixed filter
 * against hum and hiss, and then taps that beacon.h works out. */
#pragma once

#include <stddef.h>

enum { EQUALISER_MOST_TAPS = 160 };

/* Two high-pass poles and a low-pass one. */
struct band_filter {
    float hum_gain, hiss_gain;
    float hum[2], output;
};

struct equaliser {
    struct band_filter band;
    float taps[EQUALISER_MOST_TAPS]; /* for the oldest sample first */
    size_t tap_count;

    float recent[2 * EQUALISER_MOST_TAPS]; /* each sample twice, so that a window never wraps */
    size_t oldest;

    float level, level_gain; /* the recent mean size of a sample, by which a click is known */
};

/* One with no taps yet, settled on a steady input of `bias`. */
void equaliser_start(struct equaliser *equaliser, double rate, float bias);

/* Passes samples through the fixed filter alone, in place. */
void equaliser_filter(struct equaliser *equaliser, float *samples, size_t count);

/* Passes one sample through both, unless it is a click. */
float equaliser_step(struct equaliser *equaliser, float sample);

/* A chip is the time of one short half-cycle, and every bit of every format is a whole number of
 * them. Once a window of tape has been sampled twice a chip, its speed no longer shows: the high
 * tone has four samples a cycle, and the low one eight. */
#pragma once

#include <stdbool.h>

/* The speeds that are sought, as chips a second: from half to double, as a dubbing deck or a faster
 * machine gives, with 15% to spare for a deck that is off speed. */
#define CHIP_RATE_NOMINAL 4800.0
#define CHIP_RATE_LOWEST (0.42 * CHIP_RATE_NOMINAL)
#define CHIP_RATE_HIGHEST (2.35 * CHIP_RATE_NOMINAL)

enum {
    MOST_CHIPS = 32000,  /* in one window */
    CHIP_MARGIN = 300,   /* more than the longest frame */
    SAMPLER_REACH = 64,  /* samples that must exist on either side of a window */
    SAMPLER_PHASES = 64, /* places between two samples; the error is 50 dB down at 22 kHz */
};

/* A window of one channel. */
struct analysis_window {
    const float *samples;
    int count;
    double rate;
};

struct chip_samples {
    int count;                       /* of chips */
    float positions[2 * MOST_CHIPS]; /* of each half-chip, in samples of the window */
    float padded[2 * (MOST_CHIPS + 2 * CHIP_MARGIN)];

    /* The sampler's own. */
    float unfiltered[2 * (MOST_CHIPS + 2 * CHIP_MARGIN)];
    float kernels[SAMPLER_PHASES * 2 * SAMPLER_REACH]; /* packed, `kernel_size` each */
    int kernel_size;
    double kernel_step;
};

/* Two values a chip, with CHIP_MARGIN chips of zeros on either side. */
static inline const float *chips_values(const struct chip_samples *chips) {
    return chips->padded + 2 * CHIP_MARGIN;
}

/* Samples the window at `positions`, without hum, DC or what would alias. */
void chips_sample(struct chip_samples *chips, const struct analysis_window *window);

/* The same, having set the positions for a steady speed. */
void chips_sample_evenly(struct chip_samples *chips, const struct analysis_window *window,
                         double chip_rate);

/* The chip that is nearest to a position in the window; at most `count`. */
int chips_find(const struct chip_samples *chips, double position);

/* Where a chip starts in the window. Past the last, the speed is taken to hold. */
float chips_position(const struct chip_samples *chips, int chip);

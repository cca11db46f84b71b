/* The level meter of `record`, and its advice. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is a meter that has heard nothing. */
struct meter {
    float peak;
    uint64_t frames, clipped_frames;
};

/* Takes the louder channel of each interleaved frame. */
void meter_add(struct meter *meter, const float *samples, size_t frames, uint32_t channels);

/* The peak in decibels below full scale, no lower than -99. */
double meter_decibels(const struct meter *meter);

/* A few words on the level and what to do about it. */
const char *meter_advice(const struct meter *meter);

/* The bar, the figure and the advice, cut to fit `size`. */
void meter_line(const struct meter *meter, char *line, size_t size);

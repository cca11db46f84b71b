#include "libtape/demod/bit_clock.h"

#include "libtape/dsp/dsp.h"

enum {
    BIT_CHIPS = 4,
    RADIUS = 24, /* chips. Smoothing twice spans two frames, so it always holds a start bit */
};

#define CHIPS_IN_RADIAN ((float)(BIT_CHIPS / (2 * DSP_PI)))
/* Chips in a chip: more than flutter moves the speed, yet too little for a click to slip a bit. */
#define FASTEST_PULL 0.06F

/* Of the usual power: 27 dB down there is no low tone to follow, and the clock runs free. */
#define FAINTEST_SHARE 0.002F

static void follow_phase(struct bit_clock *clock, const struct tone_filters *filters) {
    int count = filters->count;
    dsp_smooth(filters->re[0], clock->spare, count, RADIUS);
    dsp_smooth(clock->spare, clock->re, count, RADIUS);
    dsp_smooth(filters->im[0], clock->spare, count, RADIUS);
    dsp_smooth(clock->spare, clock->im, count, RADIUS);
    double sum = DSP_TINY;
    double squares = 0;
    for (int chip = 0; chip < count; chip++) {
        clock->spare[chip] = clock->re[chip] * clock->re[chip] + clock->im[chip] * clock->im[chip];
        sum += clock->spare[chip];
        squares += (double)clock->spare[chip] * clock->spare[chip];
    }
    float lateness = 0;
    for (int chip = 0; chip < count; chip++) {
        if (clock->spare[chip] > FAINTEST_SHARE * squares / sum) {
            float error = -atan2f(clock->im[chip], clock->re[chip]) * CHIPS_IN_RADIAN - lateness;
            lateness += dsp_clamp(error - BIT_CHIPS * rintf(error / BIT_CHIPS), -FASTEST_PULL,
                                  FASTEST_PULL);
        }
        clock->lateness[chip] = lateness;
    }
}

/* The deck turns the tone's phase by some fixed angle. Where bits start, the filter gives all or
 * nothing, so its amplitude varies most. */
static float measure_offset(const struct bit_clock *clock, const struct tone_filters *filters) {
    enum { STEPS = 16 }; /* a quarter of a chip each */
    double sums[STEPS] = {0};
    double squares[STEPS] = {0};
    double count = DSP_TINY;
    for (int chip = 0; chip + 2 * BIT_CHIPS < filters->count; chip += BIT_CHIPS) {
        count++;
        float lateness = clock->lateness[chip];
        for (int step = 0; step < STEPS; step++) {
            float place = lateness + (float)step * BIT_CHIPS / STEPS;
            place -= BIT_CHIPS * floorf(place / BIT_CHIPS);
            const float *near = filters->amplitude[0] + chip + (int)place;
            double amplitude = near[0] + (near[1] - near[0]) * (place - floorf(place));
            sums[step] += amplitude;
            squares[step] += amplitude * amplitude;
        }
    }
    double re = 0;
    double im = 0;
    for (int step = 0; step < STEPS; step++) {
        double spread = squares[step] - sums[step] * sums[step] / count;
        re += spread * cos(2 * DSP_PI * step / STEPS);
        im += spread * sin(2 * DSP_PI * step / STEPS);
    }
    return (float)atan2(im, re) * CHIPS_IN_RADIAN;
}

void bit_clock_lock(struct bit_clock *clock, const struct tone_filters *filters,
                    struct chip_samples *chips) {
    follow_phase(clock, filters);
    float offset = measure_offset(clock, filters);
    int old_count = 2 * chips->count;
    memcpy(clock->positions, chips->positions, (size_t)old_count * sizeof(float));
    int count = 0;
    /* Half-chip `next` of the new grid lies where the old one, less its lateness, reaches it. */
    float next =
        old_count > 0 ? 2 * BIT_CHIPS * ceilf((-clock->lateness[0] - offset) / BIT_CHIPS) : 0;
    for (int i = 0; i + 2 < old_count; i += 2) {
        float from = (float)i - 2 * (clock->lateness[i / 2] + offset);
        float to = (float)i + 2 - 2 * (clock->lateness[i / 2 + 1] + offset);
        while (next < to && count < 2 * MOST_CHIPS) {
            chips->positions[count++] =
                clock->positions[i] +
                (clock->positions[i + 2] - clock->positions[i]) * (next - from) / (to - from);
            next++;
        }
    }
    chips->count = count / 2;
}

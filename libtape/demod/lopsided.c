#include "libtape/demod/lopsided.h"

#include "libtape/dsp/dsp.h"

#include <stdlib.h>

bool lopsided_is_extreme(const struct cycle_clock *clock, double chip_samples) {
    /* Of the cycles of the high tone, those whose halves are still 2 to 3 after the filters. Noise
     * narrows as many halves of one sign as of the other. */
    const float longest_high_cycle = 2.4F * (float)chip_samples;
    int counts[2] = {0};
    for (int i = 1; i + 2 < clock->count; i++) {
        const float *at = clock->crossings + i;
        float wide = dsp_min(at[0] - at[-1], at[2] - at[1]);
        if (at[2] - at[0] < longest_high_cycle && at[1] - at[-1] < longest_high_cycle &&
            3 * (at[1] - at[0]) < 2 * wide)
            counts[clock->peaks[i] > 0]++;
    }
    /* Ones are about half of all cycles, so such a wave gives several times this share. */
    return 20 * abs(counts[0] - counts[1]) > clock->count;
}

static void add_crossing(struct cycle_clock *clock, float position, float peak) {
    if (clock->count < MOST_CROSSINGS) {
        clock->crossings[clock->count] = position;
        clock->peaks[clock->count++] = peak;
    }
}

/* A narrow half-cycle that vanishes joins two wide short ones into nearly two cycles, which is
 * longer than a wide long one. A tape slow enough to do the same has no half-cycle under 1.6 chips.
 * The one after the joined pair has just ended, at `end`. */
static void restore_vanished(struct cycle_clock *clock, float end, float chip_samples) {
    int joined = clock->count - 2;
    if (joined < 0)
        return;
    float next = clock->crossings[joined + 1];
    float next_peak = clock->peaks[joined + 1];
    float chips = (next - clock->crossings[joined]) / chip_samples;
    if (chips < 3.3F || chips > 4.3F || end - next > 1.6F * chip_samples)
        return;
    float middle = (clock->crossings[joined] + next) / 2;
    clock->count--;
    add_crossing(clock, middle, next_peak);
    add_crossing(clock, middle, clock->peaks[joined]);
    add_crossing(clock, next, next_peak);
}

void lopsided_find_crossings(struct cycle_clock *clock, struct chip_samples *chips,
                             const struct analysis_window *window, double chip_rate) {
    chips_sample_evenly(chips, window, CHIP_RATE_HIGHEST);
    const float *x = chips->unfiltered + 2 * CHIP_MARGIN;
    int count = 2 * chips->count;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; i++) {
        sum += x[i];
        squares += x[i] * x[i];
    }
    float mean = (float)(sum / count);
    /* Enough to ignore hiss 20 dB down, and well under the lower side of the wave. */
    float hysteresis = 0.2F * sqrtf(dsp_max((float)(squares / count) - mean * mean, 0));
    float position = 0;
    clock->count = 0;
    for (int i = 1; i < count; i++) {
        float value = x[i] - mean;
        float before = x[i - 1] - mean;
        const float *at = chips->positions + i;
        if ((value > 0) != (before > 0))
            position = at[-1] + (at[0] - at[-1]) * before / (before - value);
        float *peak = &clock->peaks[clock->count > 0 ? clock->count - 1 : 0];
        if (clock->count > 0 && (value > 0) == (*peak > 0)) {
            *peak = fabsf(value) > fabsf(*peak) ? value : *peak;
        } else if (fabsf(value) > hysteresis) {
            restore_vanished(clock, position, (float)(window->rate / chip_rate));
            add_crossing(clock, position, value);
        }
    }
}

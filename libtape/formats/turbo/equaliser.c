#include "libtape/formats/turbo/equaliser.h"

#include <math.h>

#define HUM_HZ 400.0
#define HISS_HZ 6000.0
#define LEVEL_HZ 100.0
#define CLICK_OVER_LEVEL 4.5F

/* Far below any recording. It keeps silence from decaying into numbers that are slow to work
 * with. */
#define FAINT 1e-12F

static float pole_gain(double hz, double rate) {
    return (float)(1 - exp(-2 * M_PI * hz / rate));
}

void equaliser_start(struct equaliser *equaliser, double rate, float bias) {
    *equaliser = (struct equaliser){
        .band = {pole_gain(HUM_HZ, rate), pole_gain(HISS_HZ, rate), .hum = {bias}},
        .level_gain = pole_gain(LEVEL_HZ, rate)};
}

static float filter(struct band_filter *band, float sample) {
    for (int pole = 0; pole < 2; pole++) {
        band->hum[pole] += band->hum_gain * (sample - band->hum[pole]);
        sample += FAINT - band->hum[pole];
    }
    band->output += band->hiss_gain * (sample - band->output);
    return band->output;
}

void equaliser_filter(struct equaliser *equaliser, float *samples, size_t count) {
    struct band_filter band = equaliser->band;
    for (size_t i = 0; i < count; i++)
        samples[i] = filter(&band, samples[i] + FAINT);
    equaliser->band = band;
}

static float blank_click(struct equaliser *equaliser, float sample) {
    float hum = equaliser->band.hum[0], size = fabsf(sample - hum);
    equaliser->level += equaliser->level_gain * (size + FAINT - equaliser->level);
    return size > CLICK_OVER_LEVEL * equaliser->level ? hum : sample;
}

float equaliser_step(struct equaliser *equaliser, float sample) {
    sample = blank_click(equaliser, sample);
    equaliser_filter(equaliser, &sample, 1);
    size_t count = equaliser->tap_count, oldest = equaliser->oldest;
    equaliser->recent[oldest] = equaliser->recent[oldest + count] = sample;
    equaliser->oldest = oldest + 1 < count ? oldest + 1 : 0;
    const float *window = equaliser->recent + equaliser->oldest;
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += equaliser->taps[i] * window[i];
    return isfinite(sum) ? sum : 0;
}

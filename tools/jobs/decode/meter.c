#include "tools/jobs/decode/meter.h"

#include <math.h>
#include <stdio.h>

enum {
    FLOOR_DB = -99,
    SILENT_DB = -48,
    QUIET_DB = -24,
    BAR_WIDTH = 24,
    FRAMES_PER_HARMLESS_CLIP = 1000, /* a click from the deck's keys is no reason to turn down */
};

#define CLIPPED 0.99F

void meter_add(struct meter *meter, const float *samples, size_t frames, uint32_t channels) {
    for (size_t frame = 0; frame < frames; frame++) {
        float loudest = 0;
        for (uint32_t channel = 0; channel < channels; channel++)
            loudest = fmaxf(loudest, fabsf(samples[frame * channels + channel]));
        meter->peak = fmaxf(meter->peak, loudest);
        meter->clipped_frames += loudest >= CLIPPED;
    }
    meter->frames += frames;
}

double meter_decibels(const struct meter *meter) {
    return meter->peak > 0 ? fmax(20 * log10(meter->peak), FLOOR_DB) : FLOOR_DB;
}

const char *meter_advice(const struct meter *meter) {
    if (meter->clipped_frames > meter->frames / FRAMES_PER_HARMLESS_CLIP)
        return "clipping: turn it down";
    if (meter_decibels(meter) < SILENT_DB)
        return "no signal: check the cable";
    return meter_decibels(meter) < QUIET_DB ? "too quiet: turn it up" : "good";
}

void meter_line(const struct meter *meter, char *line, size_t size) {
    const double filled = BAR_WIDTH * (1 - meter_decibels(meter) / SILENT_DB);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < filled ? '#' : '.';
    snprintf(line, size, "[%s] %3ld dB  %s", bar, lround(meter_decibels(meter)),
             meter_advice(meter));
}

#include "tools/jobs/verify/leader.h"

#include <math.h>

/* A block is short enough for wow not to matter. */
static const double CYCLES_IN_BLOCK = 8;
static const double LEAST_SHARE_OF_POWER = 0.3;
static const double LONGEST_BREAK_SECONDS = 0.1;

/* Goertzel's recurrence gives the power at one frequency. */
static bool is_tone(const int16_t *samples, size_t count, double radians_per_sample) {
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += samples[i] / (double)count;

    const double turn = 2 * cos(radians_per_sample);
    double energy = 0;
    double last = 0;
    double before_last = 0;
    for (size_t i = 0; i < count; i++) {
        const double sample = samples[i] - mean;
        const double next = sample + turn * last - before_last;
        before_last = last;
        last = next;
        energy += sample * sample;
    }
    const double tone = last * last + before_last * before_last - turn * last * before_last;
    return energy > 1 && 2 * tone / (double)count > LEAST_SHARE_OF_POWER * energy;
}

double leader_start(const struct reel *reel, double hertz, double earliest, double end) {
    const double block = CYCLES_IN_BLOCK / hertz;
    double start = end;
    for (unsigned blocks = 1;; blocks++) {
        const double from = end - blocks * block;
        if (from < earliest || start - from > LONGEST_BREAK_SECONDS)
            return start;
        const size_t first = reel_index(reel, from);
        const size_t count = reel_index(reel, from + block) - first;
        if (count > 0 &&
            is_tone(reel->samples + first, count, 2 * M_PI * hertz / reel->source->rate))
            start = from;
    }
}

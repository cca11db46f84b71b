#include "libtape/formats/pulses.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>

static void add_run(struct pulses *pulses, struct pulse_run run) {
    if (pulses->failed || pulses->count >= PULSES_MOST_RUNS ||
        !array_reserve(&pulses->runs, &pulses->capacity, pulses->count + 1, sizeof run)) {
        pulses->failed = true;
        return;
    }
    pulses->runs[pulses->count++] = run;
}

static bool continues(const struct pulse_run *last, const struct pulse_run *next) {
    int level_after = last->count % 2 == 0 ? last->level : -last->level;
    return level_after == next->level && last->seconds == next->seconds &&
           last->count <= UINT32_MAX - next->count;
}

void pulses_add(struct pulses *pulses, double seconds, uint32_t count) {
    if (count == 0)
        return;
    struct pulse_run run = {seconds, count, (int8_t)(pulses->next_is_low ? -1 : 1)};
    if (pulses->count > 0 && continues(&pulses->runs[pulses->count - 1], &run))
        pulses->runs[pulses->count - 1].count += count;
    else
        add_run(pulses, run);
    pulses->next_is_low = pulses->next_is_low != (count % 2 == 1);
}

void pulses_add_tone(struct pulses *pulses, double half_seconds, double seconds) {
    double cycles = ceil(seconds / (2 * half_seconds));
    if (cycles > UINT32_MAX / 2)
        pulses->failed = true;
    else if (cycles > 0)
        pulses_add(pulses, half_seconds, 2 * (uint32_t)cycles);
}

void pulses_add_silence(struct pulses *pulses, double seconds) {
    if (seconds > 0) {
        add_run(pulses, (struct pulse_run){seconds, 1, 0});
        pulses->next_is_low = false;
    }
}

double pulses_seconds(const struct pulses *pulses) {
    double seconds = 0;
    for (size_t i = 0; i < pulses->count; i++)
        seconds += pulses->runs[i].seconds * pulses->runs[i].count;
    return seconds;
}

void pulses_free(struct pulses *pulses) {
    free(pulses->runs);
    *pulses = (struct pulses){0};
}

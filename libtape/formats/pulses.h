/* A tape before it is sound: runs of equal half-cycles, and silences. All zero is an empty tape
 * whose first half-cycle will be high. Running out of memory, or past PULSES_MOST_RUNS, sets
 * `failed` for good, so a writer may add many times and look once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PULSES_MOST_RUNS = 16 * 1024 * 1024 };

struct pulse_run {
    double seconds; /* of each half-cycle */
    uint32_t count;
    int8_t level; /* of the first: +1 or -1, and then they alternate; 0 is silence */
};

struct pulses {
    struct pulse_run *runs;
    size_t count, capacity;
    bool next_is_low; /* may be set, to choose the level of the next half-cycle */
    bool failed;
};

void pulses_add(struct pulses *pulses, double seconds, uint32_t count);

/* Whole cycles, of half-cycles `half_seconds` long, that last at least `seconds`. */
void pulses_add_tone(struct pulses *pulses, double half_seconds, double seconds);

/* The half-cycle after a silence is high. */
void pulses_add_silence(struct pulses *pulses, double seconds);

double pulses_seconds(const struct pulses *pulses);
void pulses_free(struct pulses *pulses);

/* A Schmitt trigger that times its edges by where the signal crossed zero, between samples. */
#pragma once

#include <stdbool.h>

/* All zero is one that is ready. */
struct comparator {
    float threshold; /* to either side of zero; may be changed between calls */
    bool is_high;
    float previous; /* sample */
    float crossing; /* the latest, in samples from the first of the next call */
};

/* Lists the time of each edge, in samples from the first of these, and returns how many there are.
 * `edges` has room for `count`. A time may be negative, as zero is crossed before the threshold. */
int comparator_feed(struct comparator *comparator, const float *samples, int count, float *edges);

/* Turns sound into turbo's cycles. Rather than time each zero crossing, it looks for the series of
 * whole cycles that fits the equalised signal best (Viterbi's method), and follows the speed by
 * how long they turn out to be. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/turbo/beacon.h"

enum { SLICER_STRETCH = 1024 }; /* places at which a cycle may end, in one search */

struct slicer {
    struct filter_chain equaliser;
    double rate;
    double first_speed, speed; /* 1 is nominal */

    /* The integral of the signal, taken twice for each place. */
    double integral, samples_to_point;
    double points[2 * SLICER_STRETCH + 1];
    size_t point_count;
};

void slicer_start(struct slicer *slicer, double rate, const struct beacon *beacon);

/* Appends the kind of each cycle to `kinds`, some 20 ms after the cycle. */
void slicer_feed(struct slicer *slicer, const float *samples, size_t count, struct bytes *kinds);

/* Appends the cycles that are still held back. */
void slicer_flush(struct slicer *slicer, struct bytes *kinds);

/* Takes one channel through the underrun filter and the front end, and collects what comes out. */
#pragma once

#include "libtape/dsp/underrun.h"

enum { MOST_CUTS = 64 };

/* Where a recorder's insertions were cut out. If there are too many, the last stands for the rest.
 */
struct cuts {
    struct cut {
        int64_t sample; /* of the output, from its start */
        double seconds;
    } items[MOST_CUTS];
    int count;
};

void cuts_add(struct cuts *cuts, struct cut cut);

/* Removes those before `sample`, and returns their length. */
double cuts_take(struct cuts *cuts, int64_t sample);

struct conditioner {
    struct underrun_filter underruns;
    struct front_end front_end;
    double rate;
    int64_t given; /* samples so far */

    /* The output. The owner gives it a place, and empties it as often as `capacity` needs. */
    float *samples;
    int count, capacity;
    struct cuts cuts;
};

/* For one that is all zero. Its capacity is for the output of `most_fed` samples. */
void conditioner_init(struct conditioner *conditioner, double rate, int most_fed);

/* Takes front_end.block_size samples. */
void conditioner_feed(struct conditioner *conditioner, const float *block);

/* Gives out all that is held back. */
void conditioner_flush(struct conditioner *conditioner);

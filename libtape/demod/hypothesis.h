/* Compares two demodulators' readings of one stretch, and lets the better borrow from the other. */
#pragma once

#include "libtape/demod/segment.h"

struct opinion {
    struct segments segments;
    float starts[MOST_SEGMENTS]; /* in samples of the stretch */
    float chip_samples;
    float sure, unsure; /* frames */
};

/* Fills in the rest from the segments, while the chips are still sampled as they were read. */
void opinion_note(struct opinion *opinion, const struct chip_samples *chips);

bool opinion_is_sure(const struct opinion *opinion);
bool opinion_is_better(const struct opinion *a, const struct opinion *b);

/* Where both have a frame, weighs the other's byte too, as evidence from the same noise. */
void opinion_consult(struct opinion *opinion, const struct opinion *other);

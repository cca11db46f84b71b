/* Compares two demodulators' readings of one window, and lets the better borrow from the other. */
#pragma once

#include "libtape/demod/segment.h"

struct hypothesis {
    struct segments segments;
    float starts[MOST_SEGMENTS]; /* in samples of the window */
    float chip_samples;
    float sure, unsure; /* frames */
};

/* Fills in the rest from the segments, while the chips are still sampled as they were read. */
void hypothesis_note(struct hypothesis *hypothesis, const struct chip_samples *chips);

bool hypothesis_is_sure(const struct hypothesis *hypothesis);
bool hypothesis_is_better(const struct hypothesis *a, const struct hypothesis *b);

/* Where both have a frame, weighs the other's byte too, as evidence from the same noise. */
void hypothesis_consult(struct hypothesis *hypothesis, const struct hypothesis *other);

/* One method's reading of a window. Readings are compared, and the better borrows from the other.
 */
#pragma once

#include "libtape/demod/segment.h"
#include "libtape/formats/format.h"

struct hypothesis {
    struct segments segments;
    float sure, unsure; /* how many frames are, roughly; a stretch of lost signal counts as one */
    int disturbed; /* frames that fit the signal far worse than most, as when the clock slips */
};

/* Sets `sure` and `unsure` from the segments, which were read as `frame`. */
void hypothesis_assess(struct hypothesis *hypothesis, const struct format *format,
                       const struct frame *frame);

/* In frames. Only readings of the same window can be compared. */
float hypothesis_merit(const struct hypothesis *hypothesis);

/* Where both have a frame, weighs the other's byte too, as evidence from the same noise.
 * Unless it `is_peer`, having had the same clock, it is heeded only if it read the
 * whole window about as well. */
void hypothesis_consult(struct hypothesis *hypothesis, const struct hypothesis *other,
                        const struct frame *frame, bool is_peer);

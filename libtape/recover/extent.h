/* Reconciles the length that a header states with the slots that were heard. Either the gaps are
 * longer or shorter than their time suggested, or the run ends early or late. */
#pragma once

#include "libtape/recover/frame_run.h"

/* The slots from a header's first to the end of the run. */
struct extent {
    const struct block_layout *layout;
    const struct slot *slots;
    size_t count;
    float slack;        /* of all the gaps together */
    size_t empty_slots; /* in them */
    size_t lost_copies; /* of the check, at the end of the run */
};

struct extent_fit {
    float cost; /* of the likelier explanation; above EXTENT_GOOD_FIT the length confirms nothing */
    bool resizes_gaps;
    bool is_close_call;
    bool runs_on; /* frames follow the check as if they belonged to the block */
};

/* A gap that is out by 2.6 standard errors, which 1 in 100 is. */
#define EXTENT_GOOD_FIT 3.5F

struct extent extent_measure(const struct frame_run *frame_run, size_t first);

/* `size` counts header, data and every copy of the check. */
struct extent_fit extent_fit(const struct extent *extent, size_t size);

/* Fills `size` slots, marking those whose place is unsure. Returns how many of the extent's
 * belong to the block. */
size_t extent_lay_out(const struct extent *extent, size_t size, struct slot *out);

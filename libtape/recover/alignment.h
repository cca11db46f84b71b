/* Aligns two runs by their content: a banded Needleman-Wunsch alignment, in which a slot is cheap
 * to insert or delete only at a gap. Where one take has a hole, the other thus says how long it is.
 * The band is found by letting short sequences of bytes vote for an offset. */
#pragma once

#include "libtape/recover/frame_run.h"

enum alignment_step { STEP_BOTH, STEP_FIRST_ONLY, STEP_SECOND_ONLY };

/* How well the bytes of two takes agree, pair by pair. */
struct agreement {
    size_t compared;    /* pairs */
    size_t agreeing;    /* of those */
    size_t distinctive; /* agreeing, and not a repeat of the byte before, which any filler is */
    size_t conflicts;   /* certain in both, and different */
};

struct alignment {
    uint8_t *steps; /* enum alignment_step, from the earlier start to the later end */
    size_t step_count;
    struct agreement agreement;
};

/* `known_offset`, if not NULL, is the slot of `first` that `second` should begin near. There are no
 * steps when the two have nothing in common. Returns false when memory runs out. */
bool alignment_find(const struct frame_run *first, const struct frame_run *second,
                    const long *known_offset, struct alignment *alignment);

void alignment_free(struct alignment *alignment);

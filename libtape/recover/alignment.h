/* Lays one run over another by their content. Each keeps its order, and
 * only its gaps can stretch or shrink, so where one take has a hole the other says how long it
 * is. */
#pragma once

#include "libtape/recover/frame_run.h"

enum alignment_step { STEP_BOTH, STEP_FIRST_ONLY, STEP_SECOND_ONLY };

struct alignment {
    uint8_t *steps; // enum overlay_step, from the start of the earlier run to the end of the later
    size_t step_count;
    size_t compared;  /* slots heard in both */
    size_t agreeing;  /* of those */
    size_t telling;   /* agreeing, and not a repeat of the byte before */
    size_t conflicts; /* certain in both, and different */
};

/* `known_offset`, if not NULL, is the slot of `first` that `second` should begin near. There are no
 * steps when the two have nothing in common. Returns false when memory runs out. */
bool alignment_find(const struct frame_run *first, const struct frame_run *second,
                    const long *known_offset, struct alignment *alignment);

void alignment_free(struct alignment *alignment);

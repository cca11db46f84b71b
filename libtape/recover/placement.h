/* Settles the addresses that the length of a gap leaves open, where the format can tell them from
 * the bytes themselves. */
#pragma once

#include "libtape/recover/frame_run.h"

struct placement_task {
    const struct format *format;
    const struct block_header *header;
    struct slot *slots; /* the data, and then every copy of the check */
    size_t count;
    float slack; /* of all the gaps together */

    bool has_placed; /* set if any stretch is */
};

/* Moves each adrift stretch whose place is sure, and clears its SLOT_ADRIFT. Adds the chance that
 * one is misplaced to `error_probability`. Returns false when memory runs out. */
bool placement_settle(struct placement_task *task, double *error_probability);

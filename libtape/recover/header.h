/* Finds a block's header in a run, and mends it: by its CRC if it has one, and otherwise by
 * whether the length that it states is the length that was heard. */
#pragma once

#include "libtape/recover/frame_run.h"

struct found_header {
    enum { HEADER_NONE, HEADER_UNREADABLE, HEADER_READ } state;
    size_t first, size; /* in slots */
    struct block_header header;
    double error_probability;
    bool was_changed;
};

/* Returns false when memory runs out. */
bool header_find(const struct frame_run *frame_run, struct found_header *found);

bool header_equal(const struct block_header *a, const struct block_header *b, bool compare_names);
bool header_names_equal(const struct record_name *a, const struct record_name *b);

/* The two kinds of doubtful byte. Every one is of just one kind. */
#pragma once

#include "libtape/recover/recovered.h"

enum doubt {
    DOUBT_UNREADABLE, /* lost, unclear, or contradicted by the check */
    DOUBT_UNPLACED,   /* read clearly, but it may belong at another address */
};

/* Zero but for the first two fields at the start. */
struct doubt_walk {
    const struct recovered_file *file;
    enum doubt kind;
    size_t index, offset;
    struct byte_range range;
};

/* Sets `range` to the next one of the kind; false if there is none. */
bool doubt_next(struct doubt_walk *walk);

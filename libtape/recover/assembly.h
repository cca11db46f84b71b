/* Decides which piles make up each file. Blocks that follow each other on tape under one name are
 * a take of a file; takes are one file unless they differ in some block. */
#pragma once

#include "libtape/recover/block_store.h"

enum { MOST_MISSING_IN_A_ROW = 255 };

struct link {
    const struct pile *pile;
    unsigned number;
};

struct chain {
    const struct pile *named; /* the first pile with a header, or the only pile */
    struct link *links;       /* in order of number */
    size_t link_count, link_capacity;
    struct recovered_take *takes; /* earliest first */
    size_t take_count, take_capacity;
};

struct chains {
    struct chain *items; /* in order of their first takes */
    size_t count, capacity;
};

/* Returns false when memory runs out. The chains must be freed either way. */
bool chains_build(const struct piles *piles, struct chains *chains);
void chains_free(struct chains *chains);

/* Decides which stored blocks make up each file. Blocks that follow each other on tape under one
 * name are a take of a file; takes are one file unless they differ in some block. */
#pragma once

#include "libtape/recover/block_store.h"

enum { MOST_MISSING_IN_A_ROW = 255 };

struct link {
    const struct block_copies *copies;
    unsigned number;
};

struct assembly {
    const struct block_copies
        *named;         /* the first stored block with a header, or the only stored block */
    struct link *links; /* in order of number */
    size_t link_count, link_capacity;
    struct recovered_take *takes; /* earliest first */
    size_t take_count, take_capacity;
};

struct assemblies {
    struct assembly *items; /* in order of their first takes */
    size_t count, capacity;
};

/* Returns false when memory runs out. The assemblies must be freed either way. */
bool assemblies_build(const struct block_store *store, struct assemblies *assemblies);
void assemblies_free(struct assemblies *assemblies);

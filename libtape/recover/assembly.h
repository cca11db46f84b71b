/* Decides which stored blocks make up each file. Blocks that follow each other on tape, with names,
 * addresses, numbers and times that agree, are a take of a file. Takes are one file unless they
 * differ in some block. The format's `struct block_order` gives the rules. */
#pragma once

#include "libtape/recover/block_store.h"

/* A block's place in its file. The next block has the next place, however they are numbered. */
struct link {
    const struct block_copies *copies;
    long place;
};

struct assembly {
    const struct block_copies *named; /* the first block with a header, or else the first block */
    struct link *links;               /* in order of place */
    size_t link_count, link_capacity;
    long first_place, last_place; /* of the whole file: a place with no link is a missing block */
    int number_step;              /* a block's number is its place times this, unless it is 0 */
    bool is_oddly_numbered;
    size_t most_read_at_once; /* the most links that any one take read as recorded */

    struct recovered_take *takes; /* earliest first */
    size_t take_count, take_capacity;
    struct recovered_block *good_blocks; /* earliest first */
    size_t good_block_count, good_block_capacity;
};

struct assemblies {
    struct assembly *items; /* in order of their first takes */
    size_t count, capacity;
};

/* Returns false when memory runs out. The assemblies must be freed either way. */
bool assemblies_build(const struct block_store *store, struct assemblies *assemblies);
void assemblies_free(struct assemblies *assemblies);

/* Keeps everything that was heard, as one entry for each distinct block: its copies, merged, and
 * the best reading of them. Two versions of a program are two entries, however alike their headers.
 */
#pragma once

#include "libtape/recover/block.h"
#include "libtape/recover/data_detector.h"

/* What a decoder will hold, counting blocks and bytes once however often they are heard. */
enum { MOST_STORED_BLOCKS = 20000, MOST_STORED_BYTES = 8 * 1024 * 1024 };

struct block_copies {
    const struct format *format;
    struct frame_run frame_run; /* all its takes merged; empty when a listener heard it */
    struct block block;
    struct recovered_take *takes;
    size_t take_count, take_capacity;
    uint32_t identity; /* from a listener */
    bool has_exec;
};

struct block_store {
    struct block_copies *items;
    size_t count, capacity;
    size_t byte_count;
    struct data_spans data_like; /* whether or not it gave a block */
    struct data_spans leaders;   /* of filler bytes, which are like data and yet no loss */
    bool has_one_format;         /* no other was sought */
};

/* Takes over the run's slots, even if it fails. */
bool block_store_add_run(struct block_store *store, struct frame_run *frame_run,
                         const struct signal_quality *quality, struct tape_error *error);

/* Adds an entry without looking for its like. Takes it over, even if it fails. */
bool block_store_add(struct block_store *store, struct block_copies *copies,
                     struct tape_error *error);
bool block_copies_add_takes(struct block_copies *copies, const struct recovered_take *takes,
                            size_t count);
void block_copies_free(struct block_copies *copies);

void block_store_free(struct block_store *store);

/* Whether two takes are the same moment of one recording, in different channels. */
bool takes_coincide(const struct recovered_take *a, const struct recovered_take *b);

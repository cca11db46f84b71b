/* Reads the block at the start of a run: header, data, and a verdict on each byte. */
#pragma once

#include "libtape/recover/frame_run.h"

struct block {
    bool has_header;
    struct block_header header; /* but for `data_size`, zero without one */
    bool header_is_doubtful, name_is_doubtful, is_cut_short;
    double error_probability;     /* the chance that any byte is wrong */
    enum recovered_status status; /* of the bytes; without a header, their place is unknown */
    int check;                    /* as heard, or -1 if it was not heard for certain */
    uint8_t *data;
    struct recovered_byte *bytes;
    struct unsure_block unsure;  /* with no slots, unless a byte may be wrong */
    size_t first_slot, end_slot; /* in the run; the rest of it is something else */
};

/* Returns false when memory runs out. The block must be freed either way. */
bool block_read(const struct frame_run *frame_run, struct block *block);

/* Room for `header.data_size` bytes, all zero. */
bool block_allocate(struct block *block);
void block_free(struct block *block);

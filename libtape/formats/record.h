/* One file on a tape: a run of bytes, and what its header says of them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { RECORD_NAME_MAX = 16 };

/* As it stands on tape, such as "RAMP  .A". It may hold any bytes: see base/safe_text.h. */
struct record_name {
    uint8_t bytes[RECORD_NAME_MAX];
    size_t length;
};

struct record {
    struct record_name name;
    uint32_t start;
    uint32_t exec;       /* the entry point, in formats that have one */
    const uint8_t *data; /* not owned */
    size_t size;
    uint64_t attributes; /* as in its first block's header */

    /* Set if the record is one block of a file, to be written under this very header. */
    const struct block_header *block;
};

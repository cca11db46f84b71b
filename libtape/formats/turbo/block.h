/* A block is what the machine's loader reads: a mark, a header, and bytes to put at an address. */
#pragma once

#include "libtape/base/bytes.h"

enum {
    BLOCK_MARK = 0x55,
    BLOCK_DATA_OFFSET = 23, /* the mark, and 11 bytes with their complements */
};

struct turbo_block {
    uint8_t number; /* from 0. The loader refuses any but the one that it expects */
    uint16_t address;
    const uint8_t *data;
    size_t size;   /* at least 1 */
    uint16_t next; /* where the machine goes when the block is good */
};

void block_write(const struct turbo_block *block, struct bytes *out);

/* Whether these bytes are a mark and a header; if so, where the data that follow them go. */
bool block_read_address(const uint8_t bytes[BLOCK_DATA_OFFSET], uint16_t *address);

/* The longest that the loader takes to check a block of this size and be listening again. */
double block_check_seconds(size_t size);

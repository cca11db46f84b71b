/* What the blocks of a turbo tape carry: each segment of a program, packed if the machine is then
 * ready sooner. The unpacker travels in front of the segment that has most room for it. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/turbo/turbo.h"
#include "libtape/program/program.h"

struct payload_item {
    struct program_segment segment;
    struct bytes stored;  /* loaded so as to end where the segment ends; shorter only when packed */
    size_t stream_offset; /* in `stored` */
};

struct payload {
    struct payload_item items[TURBO_MOST_SEGMENTS]; /* in order of address */
    size_t count;
    uint16_t finish; /* where the machine goes after the last block */
};

/* Fills an all-zero payload from a program of 1 to TURBO_MOST_SEGMENTS segments, which must outlive
 * it. False when memory runs out. Free it in either case. */
bool payload_prepare(struct payload *payload, const struct program *program);
void payload_free(struct payload *payload);

uint16_t payload_stored_address(const struct payload_item *item);

/* The index tells a host what a turbo tape holds, and how to know each page of it on sight. It is
 * sent twice in the pause, where it costs no time; the machine's loader passes over it. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/turbo/turbo.h"

enum {
    INDEX_VERSION = 1,
    INDEX_PREFIX_SIZE = 8, /* signature, version and length */
    INDEX_PAGE_SIZE = 256,
    INDEX_MOST_PAGES = PROGRAM_ADDRESS_SPACE / INDEX_PAGE_SIZE + TURBO_MOST_SEGMENTS,
    INDEX_MOST_SIZE = 8192,
};

/* A page is INDEX_PAGE_SIZE of a segment's stored bytes, or the last few. */
struct index_page {
    uint8_t opening[2]; /* its first bytes; the second is 0 if it has but one */
    uint32_t crc;
};

struct index_segment {
    uint16_t start;
    size_t size;
    size_t stored_size;   /* less than `size` when it is packed */
    size_t stream_offset; /* in the stored bytes */
    uint32_t crc;         /* of the segment as the program has it */
    size_t first_page;
};

struct turbo_index {
    uint32_t wait_ms;   /* from the end of this copy to the first block */
    uint32_t length_ms; /* from there to the end of the last block */
    struct record_name name;
    bool has_entry;
    uint16_t entry;
    struct index_segment segments[TURBO_MOST_SEGMENTS];
    size_t segment_count;
    struct index_page pages[INDEX_MOST_PAGES];
    size_t page_count;
};

/* Segments must come in order of address. */
void index_add_segment(struct turbo_index *index, const struct program_segment *segment,
                       const struct bytes *stored, size_t stream_offset);

void index_write(const struct turbo_index *index, struct bytes *out);

/* The size of the index that starts with these bytes, or 0 if none of a version that we know
 * does. */
size_t index_size(const uint8_t prefix[INDEX_PREFIX_SIZE]);

/* False unless the bytes are a whole index, with a good CRC, of segments that can exist. */
bool index_read(const uint8_t *bytes, size_t size, struct turbo_index *index);

size_t index_page_count(const struct index_segment *segment);

/* `page` counts from the segment's first. */
size_t index_page_size(const struct index_segment *segment, size_t page);

uint32_t index_crc(const uint8_t *data, size_t size);

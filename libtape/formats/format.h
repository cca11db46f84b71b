/* A tape format is a description: a frame, and the layout of the blocks that carry a record.
 * Writing (here) and recovery (receiver/) are shared, and work from the description alone.
 * registry/registry.h lists the formats.
 *
 *     leader | header | pause | data | check, perhaps repeated |
 * tone */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/formats/frame.h"
#include "libtape/formats/listener.h"
#include "libtape/formats/record.h"

enum { BLOCK_HEADER_MAX = 32 };

enum machine_family { FAMILY_MICROTAN, FAMILY_ACORN, FAMILY_OTHER };

enum block_check {
    CHECK_NONE,
    CHECK_SUM8,
    CHECK_CRC16, /* high byte first */
};

struct block_header {
    struct record_name name;
    uint32_t start, exec; /* of the whole record */
    size_t data_size;     /* of this block */
    unsigned number;
    bool is_last;
};

struct block_layout {
    /* Both are NULL for a plain stream of bytes. `read_header` returns how many of the `count`
     * bytes make a header, or 0 when they do not begin with one. */
    void (*write_header)(const struct block_header *header, struct bytes *out);
    size_t (*read_header)(const uint8_t *bytes, size_t count, struct block_header *header);
    size_t longest_header;
    size_t loose_name_size;        /* leading bytes of it that are a name, which nothing confirms */
    enum block_check header_check; /* the one that `read_header` applies */
    unsigned pause_shorts;         /* half-cycles between header and data */
    size_t block_size;             /* the most data in a block; 0 when a record is one block */
    double seconds_between_blocks;
    enum block_check check; /* over the data */
    unsigned check_copies;
};

struct format {
    char name[16];
    const char *summary;
    enum machine_family family;
    struct frame frame;
    struct block_layout layout;

    /* Turns what a user typed into a name on tape; NULL when the format has no names. */
    bool (*make_name)(const char *text, bool is_basic, struct record_name *name,
                      struct tape_error *error);

    /* Set only by a format with a code of its own, which has no frame or layout and is not written
     * by `format_write`. */
    const struct listener *listener;
};

/* Plain bytes, with no header or check. */
static inline bool format_is_stream(const struct format *format) {
    return format->layout.read_header == NULL;
}

/* Zero means the default. */
struct tape_timing {
    double leader_seconds;  /* FORMAT_LEADER_SECONDS */
    double trailer_seconds; /* FORMAT_TRAILER_SECONDS */
    double speed;           /* 1; a 1.5 MHz machine is 2. Leader and trailer keep their seconds */
};

#define FORMAT_LEADER_SECONDS 5.0
#define FORMAT_TRAILER_SECONDS 1.0

/* Appends leader, record and closing tone, but no silence. `timing` may be NULL. Fails when the
 * format cannot hold the record. */
bool format_write(const struct format *format, const struct record *record,
                  const struct tape_timing *timing, struct pulses *pulses,
                  struct tape_error *error);

/* The same by parts, for writers of tape images. `format_block_bytes` appends the header, data and
 * check of one block, and returns the size of the header. */
size_t format_block_count(const struct format *format, const struct record *record);
size_t format_block_bytes(const struct format *format, const struct record *record, size_t number,
                          struct bytes *out);

/* How many bytes follow `data_size` bytes of data as their check, all copies counted. */
size_t format_check_size(const struct block_layout *layout, size_t data_size);

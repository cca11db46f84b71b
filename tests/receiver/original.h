/* A file as it was saved, long ago: the truth that a decode is judged against. */
#pragma once

#include "libtape/formats/format.h"
#include "tests/support/support.h"

enum { ORIGINAL_MOST_BYTES = 8192 };

enum content {
    CONTENT_RANDOM,
    CONTENT_ZEROS,
    CONTENT_ONES,
    CONTENT_RUNS, /* of 00, FF, EA, 55 and AA, as in memory that is only partly used */
    CONTENT_TEXT,
};

struct original {
    struct format format;
    struct record_name name;
    uint32_t start, exec;
    uint8_t data[ORIGINAL_MOST_BYTES];
    size_t size;
};

/* The name and the addresses are random too. */
void original_make(struct original *original, const char *format, size_t size, enum content content,
                   struct support_random *random);

struct record original_record(const struct original *original);

/* How long after the first start bit the data byte at `offset` begins, at the nominal speed.
 * An offset of `size` gives the end of the data. */
double original_seconds_to(const struct original *original, size_t offset);

/* A plain stream, with no address, whose format the user names. */
bool original_is_raw(const struct original *original);

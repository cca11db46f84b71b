/* The bytes of a file, a pipe or a block of memory, with look-ahead, so that a reader can be
 * chosen by content even when the input cannot be rewound. */
#pragma once

#include "libtape/base/bytes.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* How far byte_stream_peek can see into a pipe. */
enum { BYTE_STREAM_MAX_LOOK_AHEAD = 4 << 20 };

struct byte_stream {
    char name[256]; /* for messages */
    bool seekable;
    uint64_t size;     /* only if seekable */
    uint64_t position; /* of the next byte that byte_stream_read gives */
    int failure;       /* errno of the first read that failed, or 0 */

    FILE *file;
    uint8_t *ahead; /* bytes peeked from a pipe and not yet read */
    size_t ahead_start, ahead_end;
};

/* "-" is standard input. Both return NULL on failure. */
struct byte_stream *byte_stream_open(const char *path, struct tape_error *error);
struct byte_stream *byte_stream_open_memory(const char *name, const uint8_t *data, size_t size,
                                            struct tape_error *error);

/* Takes over a pipe, even if it fails. */
struct byte_stream *byte_stream_adopt(FILE *file, const char *name, struct tape_error *error);

/* NULL is allowed. */
void byte_stream_close(struct byte_stream *input);

/* Return the number of bytes copied, which is short only at the end or after a failure.
 * byte_stream_peek starts `skip` bytes past the position, and does not move it. */
size_t byte_stream_read(struct byte_stream *input, void *buffer, size_t size);
size_t byte_stream_peek(struct byte_stream *input, uint64_t skip, void *buffer, size_t size);

/* Appends the rest of the input to `content`, but stops soon after that passes `limit` bytes. */
bool byte_stream_read_all(struct byte_stream *input, struct bytes *content, size_t limit,
                          struct tape_error *error);

/* A pipe can only go forward. */
bool byte_stream_seek(struct byte_stream *input, uint64_t position);

/* Copies the rest of a pipe, or of memory, to a nameless temporary file, which can be sought in and
 * has a descriptor. Positions then count from there. Does nothing to a file. */
bool byte_stream_make_file(struct byte_stream *input, struct tape_error *error);

/* Fails, naming the cause, if any read so far has failed. */
bool byte_stream_check(const struct byte_stream *input, struct tape_error *error);

/* A 16-bit WAV file that is valid after every block, and can be read back while it grows.
 *
 * Other output appears whole or not at all. A capture is the exception: the tape may not play a
 * second time, so whatever was heard is kept, however the program ends.
 */
#pragma once

#include "libtape/audio/wav_header.h"

enum { CAPTURE_BLOCK_SAMPLES = 8192 }; /* the most that one call moves */

struct capture_file {
    const char *name; /* for messages */
    struct wav_header header;
    int descriptor;
    int stream; /* a pipe or device that gets a copy, while `descriptor` is temporary; or -1 */
};

/* "-" is standard output. An existing file is replaced only with `force`. */
bool capture_file_create(struct capture_file *file, const char *path, bool force, uint32_t rate,
                         uint32_t channels, struct tape_error *error);

/* After a failure the file is still valid, and holds every earlier block. */
bool capture_file_append(struct capture_file *file, const int16_t *samples, size_t count,
                         struct tape_error *error);

/* Reads samples that have been appended. Another thread may be appending more. */
bool capture_file_read(const struct capture_file *file, uint64_t first, float *samples,
                       size_t count, struct tape_error *error);

bool capture_file_close(struct capture_file *file, struct tape_error *error);

/* What the image readers share: bounded unpacking of gzip and zlib, and the last checks. */
#pragma once

#include "libtape/audio/image.h"

#define IMAGE_IS_CUT "the image is cut short; read what is there"

bool unpack_is_gzip(const uint8_t *data, size_t size);

/* Unpacks only as much as fits, and returns how much that was. */
size_t unpack_start(const uint8_t *data, size_t size, uint8_t *out, size_t capacity);

/* Appends at most IMAGE_LIMIT bytes to `out`. A stream that stops early gives what it has. */
bool unpack_image(struct image *image, const uint8_t *data, size_t size, struct bytes *out,
                  struct tape_error *error);

/* Refuses pulses that are empty, too many or too long. */
bool unpack_check_pulses(const struct image *image, struct tape_error *error);

/* Bounded unpacking of gzip and zlib, for the image readers. */
#pragma once

#include "libtape/audio/image.h"

bool unpack_is_gzip(const uint8_t *data, size_t size);

/* Unpacks only as much as fits, and returns how much that was. */
size_t unpack_start(const uint8_t *data, size_t size, uint8_t *out, size_t capacity);

/* Appends at most IMAGE_LIMIT bytes to `out`. A stream that stops early gives what it has. */
bool unpack_image(struct image *image, const uint8_t *data, size_t size, struct bytes *out,
                  struct tape_error *error);

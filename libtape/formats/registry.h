/* The list of tape formats. A new family of them is one folder, which defines the NULL-ended array
 * family_NAME, and one line in registry.c. */
#pragma once

#include "libtape/formats/format.h"

/* The formats that have a fixed name, which are those that the decoder finds unaided. The first is
 * the default for a new tape. */
size_t registry_count(void);
const struct format *registry_format(size_t index);

/* One of those, or NULL. */
const struct format *registry_named(const char *name);

/* Finds one of those, or describes a raw one. The error lists the names. */
bool registry_find(const char *name, struct format *format, struct tape_error *error);

/* The raw format with this frame's bits and parity and so many stop bits, or NULL if it has none.
 */
const struct format *registry_stream_like(const struct frame *frame, unsigned stop_bits);

/* The framings of raw streams that no named format has, for the decoder to try; NULL past the last.
 * Each poses as a format whose header is never found, so that the search asks as much evidence of
 * it as of the named ones: it takes a stream on the strength of one frame. */
const struct format *registry_probe(size_t index);

/* The first format whose image files have the extension of `path`, or NULL. */
const struct format *registry_for_image_path(const char *path);

/* The type of image that starts with these bytes, or NULL. */
const struct image_type *registry_recognise_image(const uint8_t *start, size_t size);

/* The format whose loader this record is, or NULL. */
const struct format *registry_loaded_by(const struct record *record);

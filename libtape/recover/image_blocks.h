/* Puts the blocks of a tape image straight into the block store, as bytes that are certain. */
#pragma once

#include "libtape/audio/image.h"
#include "libtape/recover/block_store.h"

/* Takes the bytes that the image says are in one of the formats, and any whole block with a checked
 * header, whatever its parity and stop bits. Marks them as decoded in the image: the rest is left
 * for the receiver to hear. `origin` gives the recording. */
bool image_blocks_add(struct block_store *store, struct image *image,
                      const struct format *const *formats, size_t format_count,
                      struct tape_place origin, struct tape_error *error);

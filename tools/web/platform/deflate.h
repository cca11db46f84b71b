/* Unpacks a DEFLATE stream (RFC 1951) that is wholly in memory. */
#pragma once

#include "libtape/base/bytes.h"

enum deflate_status { DEFLATE_DONE, DEFLATE_CUT, DEFLATE_DAMAGED, DEFLATE_FULL };

/* Appends to the empty `out`, and stops soon after it passes `limit` bytes, or if memory runs out.
 * `*used` is how much of the input was read. */
enum deflate_status deflate_unpack(const uint8_t *data, size_t size, size_t limit,
                                   struct bytes *out, size_t *used);

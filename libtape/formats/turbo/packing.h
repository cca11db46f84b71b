/* Turbo's compression: LZ77 that a 6502 expands in place, with no room to spare.
 *
 * A segment's packed form ends where the segment does. It is a stream, and then the segment's last
 * bytes as they are: the stream stops just as its output catches up with it.
 *
 *     stream:  target, stop, next stream (each high byte first), then phrases until `stop`
 *     phrase:  number N, N - 1 bytes; number H, byte L; number M
 *
 * After its N - 1 plain bytes, a phrase copies M + 1 bytes from 256 H - L bytes back. A number is
 * a 1 and then further binary digits, each announced by a 1 bit; a 0 bit ends it. Bits come high
 * first from a byte that is taken from the stream when the last one has run out. */
#pragma once

#include "libtape/base/bytes.h"

enum { PACKING_HEADER_SIZE = 6 };

/* Fills the empty `packed` with the form of `size` bytes that belong at `address`, with no next
 * stream. It may be longer than they are. False when memory runs out. */
bool packing_pack(const uint8_t *data, size_t size, uint16_t address, struct bytes *packed);

void packing_set_next_stream(struct bytes *packed, uint16_t address);

/* Expands the `size` bytes at `memory`, whose packed form starts at `offset`. Nothing at or past
 * `trusted` is read as part of the stream. Returns how many bytes, from the first, are now made;
 * `*is_whole` says whether the stream reached its stop. Safe on any input. */
size_t packing_unpack(uint8_t *memory, size_t size, size_t offset, size_t trusted, bool *is_whole);

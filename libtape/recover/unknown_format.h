/* A tape of no known format. The demodulators read it in the framing of some known one, so it is
 * told apart here, by what the bytes lack, and gathered again as a raw stream. */
#pragma once

#include "libtape/recover/gaps.h"
#include "libtape/recover/quality_sums.h"

/* `frame_run` is the frames as laid out. Returns false when memory runs out. */
bool unknown_format_test(const struct timed_frame *frames, size_t count,
                         const struct frame_run *frame_run, bool *is_unknown);

/* The search tells formats with the same framing apart by their spacing, if it hears no leader. So
 * a run that is unknown in one may be a whole block of `other`, by another writer. */
bool unknown_format_is_block_of(const struct timed_frame *frames, size_t count,
                                const struct format *other, bool *is_block);

/* The raw format of frames that were read as `read_as`, with as many stop bits as they show. */
const struct format *unknown_format_name(const struct format *read_as,
                                         const struct timed_frame *frames, size_t count);

/* A tape of no known format. The demodulators read it in the framing of some known one, so it is
 * told apart here, by what the bytes lack, and gathered again as a raw stream. */
#pragma once

#include "libtape/recover/gaps.h"
#include "libtape/recover/quality_sums.h"

/* `frame_run` is the frames as laid out. Returns false when memory runs out. */
bool unknown_format_test(const struct timed_frame *frames, size_t count,
                         const struct frame_run *frame_run, bool *is_unknown);

/* The raw format of frames that were read as `read_as`, with as many stop bits as they show. */
const struct format *unknown_format_name(const struct format *read_as,
                                         const struct timed_frame *frames, size_t count);

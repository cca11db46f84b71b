/* Reads what phones and cameras record, through the ffmpeg program if it is installed. */
#pragma once

#include "libtape/audio/signature.h"
#include "libtape/audio/source.h"

/* Gives the first sound track of `input`, which must only have been peeked at. The caller still
 * owns `input`, and may close it at once. */
struct audio_source *ffmpeg_open(struct byte_stream *input, const struct signature *signature,
                                 struct tape_error *error);

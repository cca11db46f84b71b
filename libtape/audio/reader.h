/* Reads audio files through libsndfile. Most callers want libtape/audio/recording.h. */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/audio/source.h"

/* Takes over `input`, even if it fails. Uncompressed WAV streams from a pipe as it arrives;
 * other formats are first copied from a pipe to a temporary file. */
struct audio_source *audio_reader_open(struct byte_stream *input, struct tape_error *error);

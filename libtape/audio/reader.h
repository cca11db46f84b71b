/* Reads an audio file to its end, even if it is several that were joined or chained. Most callers
 * want libtape/audio/recording.h. */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/audio/source.h"

/* Takes over `input`, even if it fails. Uncompressed WAV and MP3 stream from a pipe as they arrive;
 * other formats are first copied from a pipe to a temporary file. */
struct audio_source *audio_reader_open(struct byte_stream *input, struct tape_error *error);

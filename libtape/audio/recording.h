/* Opens whatever a user calls a recording, by its content: any audio file that libsndfile reads,
 * MP3, a WAV file with a wrong length in its header, a tape image such as UEF or CSW, or, if ffmpeg
 * is installed, what a phone records. */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/audio/synth.h"

/* `path` may name a file or a pipe; "-" is standard input. The file is only read. For a format
 * that cannot be read, the error says how to convert it. */
struct audio_source *recording_open(const char *path, struct tape_error *error);

/* The same for a file that is already in memory. The bytes are copied; `name` is for messages. */
struct audio_source *recording_open_memory(const char *name, const uint8_t *data, size_t size,
                                           struct tape_error *error);

/* The same for a stream that has only been peeked at, which it takes over even if it fails.
 * `sound` says how to play a tape image, and may be NULL; an audio file stays as it is. */
struct audio_source *recording_open_stream(struct byte_stream *input,
                                           const struct synth_options *sound,
                                           struct tape_error *error);

enum { RECORDING_SIGNATURE_SIZE = 4096 };

/* Whether a file that starts with these bytes is a recording, readable or not, rather than a
 * program. Pass RECORDING_SIGNATURE_SIZE bytes, or the whole file if it is shorter. */
bool recording_recognise(const uint8_t *start, size_t size);

/* A stream of audio samples, read once from start to end in bounded memory.
 *
 * Files, pipes, tape images and the synthesiser all look the same to a reader:
 *
 *     struct audio_source *source = recording_open(path, &error);
 *     while (audio_source_read(source, samples, capacity, &count, &error) && count > 0)
 *         use(samples, count);
 *     audio_source_close(source);
 */
#pragma once

#include "libtape/base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { AUDIO_MIN_RATE = 4000, AUDIO_MAX_RATE = 384000, AUDIO_MAX_CHANNELS = 8 };

/* Each kind of source starts with this struct and fills it in. Readers only look at it. */
struct audio_source {
    uint32_t rate;       /* frames a second, AUDIO_MIN_RATE to AUDIO_MAX_RATE */
    uint32_t channels;   /* samples a frame, 1 to AUDIO_MAX_CHANNELS */
    uint64_t frames;     /* expected length, 0 if unknown; for progress only, as files can lie */
    char note[160];      /* a repair made to a damaged file, or ""; final once the end is read */
    struct image *image; /* the tape image that is being played, or NULL: see decoder_feed_image */

    bool (*read)(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                 struct tape_error *error);
    void (*close)(struct audio_source *source);
};

/* Reads up to `capacity` frames of interleaved, finite samples, with full scale at -1 and 1.
 * `*count` is the number of frames read; it is less than `capacity` only at the end. */
static inline bool audio_source_read(struct audio_source *source, float *samples, size_t capacity,
                                     size_t *count, struct tape_error *error) {
    return source->read(source, samples, capacity, count, error);
}

/* Frees the source. NULL is allowed. */
static inline void audio_source_close(struct audio_source *source) {
    if (source)
        source->close(source);
}

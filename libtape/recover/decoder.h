/* Samples in, files out. The decoder streams, so one serves a file, a pipe and a sound card alike.
 * It finds tone, speed and format by itself, and merges the channels and takes of all the
 * recordings that it is given.
 *
 *     decoder_new
 *     for each recording: decoder_begin_recording, decoder_feed..., decoder_end_recording
 *     decoder_finish, decoder_free
 *
 * After a failure, only decoder_free may be called. */
#pragma once

#include "libtape/recover/recovered.h"

enum { DECODER_LOWEST_RATE = 4000, DECODER_HIGHEST_RATE = 384000 };

struct decoder_options {
    const struct format *format; /* copied; NULL finds any format */
    bool keep_trace;
    bool keep_loaders; /* list the loader of a turbo tape too, as a file of its own */

    /* Called a few seconds after each file ends on tape, with all that is known of it so far; so
     * again for a second take. The file lasts only for the call. May be NULL. */
    void (*on_file)(void *context, const struct recovered_file *file);
    void *context;
};

struct decoder;

/* `options` may be NULL. */
struct decoder *decoder_new(const struct decoder_options *options, struct tape_error *error);
void decoder_free(struct decoder *decoder);

bool decoder_begin_recording(struct decoder *decoder, double rate, unsigned channels,
                             struct tape_error *error);

/* For a source that plays a tape image, before its samples. Takes what it can as bytes, with no
 * sound made; the source then plays only the rest, which is usually nothing. */
bool decoder_feed_image(struct decoder *decoder, struct image *image, struct tape_error *error);

/* Channels are interleaved, and full scale is 1. Any number of frames gives the same result. */
bool decoder_feed(struct decoder *decoder, const float *samples, size_t frames,
                  struct tape_error *error);

bool decoder_end_recording(struct decoder *decoder, struct tape_error *error);

/* The catalogue, which lasts until decoder_free. */
const struct recovered_tape *decoder_finish(struct decoder *decoder, struct tape_error *error);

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

#include "libtape/base/parallel.h"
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

    /* Lends threads, which change nothing in the result. Copied; may be NULL. */
    const struct parallel *parallel;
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

/* Gives up to `frames` frames, and returns how many: fewer only at the end. It may be called on any
 * thread, while earlier samples are being decoded. */
typedef size_t decoder_reader(void *context, float *samples, size_t frames);

/* The same as decoder_feed, for all that a reader gives. */
bool decoder_feed_from(struct decoder *decoder, decoder_reader *read, void *context,
                       struct tape_error *error);

bool decoder_end_recording(struct decoder *decoder, struct tape_error *error);

struct decoder_input {
    double rate;
    unsigned channels;
    decoder_reader *read;
    void *context;
};

/* The same as beginning, feeding and ending each in turn, but it reads several at once. It holds
 * all that it hears until the last has ended, so it is for short recordings. */
bool decoder_add_recordings(struct decoder *decoder, const struct decoder_input *inputs,
                            size_t count, struct tape_error *error);

/* The catalogue, which lasts until decoder_free. */
const struct recovered_tape *decoder_finish(struct decoder *decoder, struct tape_error *error);

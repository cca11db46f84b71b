/* One try of the decoder: files that were saved, recordings of them, and what came back.
 *
 *     trial_new, trial_save..., trial_record..., trial_decode, assertions, trial_free
 */
#pragma once

#include "libtape/recover/decoder.h"
#include "tests/receiver/judge.h"
#include "tests/receiver/wear.h"

enum { TRIAL_MOST_ORIGINALS = 8, TRIAL_MOST_RECORDINGS = 8 };

struct trial_recording {
    float *samples; /* interleaved */
    size_t frames;
    unsigned channels;
    double rate;
};

struct trial {
    struct support_random random;
    struct decoder_options options; /* `trial_save` names a raw format here, as a user must */
    size_t feed_frames;             /* 0 feeds each recording at once */
    size_t frames_fed;              /* of the recording under way */

    struct original originals[TRIAL_MOST_ORIGINALS];
    size_t original_count;
    struct trial_recording recordings[TRIAL_MOST_RECORDINGS];
    size_t recording_count;

    struct decoder *decoder;
    const struct recovered_tape *tape;
};

struct trial *trial_new(uint64_t seed);
void trial_free(struct trial *trial);

struct original *trial_save(struct trial *trial, const char *format, size_t size,
                            enum content content);

/* Adds a recording, and frees its sounds. The first channel sets its length. */
void trial_record_channels(struct trial *trial, struct sound *channels, unsigned count);
void trial_record(struct trial *trial, struct sound sound);

/* Decodes all the recordings together. It may be called again. */
void trial_decode(struct trial *trial);

/* NULL when the file is well formed and true of one of the originals; or what is wrong with it. */
const char *trial_find_lie(const struct trial *trial, const struct recovered_file *file);

/* Writes the recordings as STEM.N.wav, and the originals as STEM.N.ADDRESS.bin. */
void trial_keep(const struct trial *trial, const char *stem);

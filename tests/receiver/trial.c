#include "tests/receiver/trial.h"

#include "libtape/base/output_file.h"

#include <sndfile.h>
#include <stdlib.h>

struct trial *trial_new(uint64_t seed) {
    struct trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL)
        abort();
    trial->random.state = seed;
    return trial;
}

void trial_free(struct trial *trial) {
    for (size_t i = 0; i < trial->recording_count; i++)
        free(trial->recordings[i].samples);
    decoder_free(trial->decoder);
    free(trial);
}

struct original *trial_save(struct trial *trial, const char *format, size_t size,
                            enum content content) {
    assert_true(trial->original_count < TRIAL_MOST_ORIGINALS);
    struct original *original = &trial->originals[trial->original_count++];
    original_make(original, format, size, content, &trial->random);
    if (original_is_raw(original))
        trial->options.format = &original->format;
    return original;
}

void trial_record_channels(struct trial *trial, struct sound *channels, unsigned count) {
    assert_true(trial->recording_count < TRIAL_MOST_RECORDINGS);
    size_t frames = channels[0].count;
    float *samples = calloc(frames * count + 1, sizeof *samples);
    if (samples == NULL)
        abort();
    trial->recordings[trial->recording_count++] =
        (struct trial_recording){samples, frames, count, channels[0].rate};
    for (unsigned channel = 0; channel < count; channel++) {
        for (size_t i = 0; i < frames && i < channels[channel].count; i++)
            samples[i * count + channel] = channels[channel].samples[i];
        sound_free(&channels[channel]);
    }
}

void trial_record(struct trial *trial, struct sound sound) {
    trial_record_channels(trial, &sound, 1);
}

static void feed(struct trial *trial, const struct trial_recording *recording) {
    struct tape_error error;
    assert_succeeds(
        decoder_begin_recording(trial->decoder, recording->rate, recording->channels, &error),
        &error);
    for (trial->frames_fed = 0; trial->frames_fed < recording->frames;) {
        const float *samples = recording->samples + trial->frames_fed * recording->channels;
        size_t count = recording->frames - trial->frames_fed;
        if (trial->feed_frames != 0 && count > trial->feed_frames)
            count = trial->feed_frames;
        trial->frames_fed += count;
        assert_succeeds(decoder_feed(trial->decoder, samples, count, &error), &error);
    }
    assert_succeeds(decoder_end_recording(trial->decoder, &error), &error);
}

void trial_decode(struct trial *trial) {
    struct tape_error error;
    decoder_free(trial->decoder);
    trial->tape = NULL;
    trial->decoder = decoder_new(&trial->options, &error);
    assert_succeeds(trial->decoder != NULL, &error);
    for (size_t i = 0; i < trial->recording_count; i++)
        feed(trial, &trial->recordings[i]);
    trial->tape = decoder_finish(trial->decoder, &error);
    assert_succeeds(trial->tape != NULL, &error);
}

const char *trial_find_lie(const struct trial *trial, const struct recovered_file *file) {
    const char *lie = judge_form(file);
    if (lie != NULL)
        return lie;
    lie = "nothing was saved";
    for (size_t i = 0; lie != NULL && i < trial->original_count; i++)
        lie = judge_claims(file, &trial->originals[i]);
    return lie;
}

void trial_keep(const struct trial *trial, const char *stem) {
    for (size_t i = 0; i < trial->recording_count; i++) {
        const struct trial_recording *recording = &trial->recordings[i];
        SF_INFO info = {.samplerate = (int)recording->rate,
                        .channels = (int)recording->channels,
                        .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
        SNDFILE *file = sf_open(support_format("%s.%zu.wav", stem, i + 1), SFM_WRITE, &info);
        assert_non_null(file);
        sf_count_t frames = (sf_count_t)recording->frames;
        assert_int_equal(sf_writef_float(file, recording->samples, frames), frames);
        assert_int_equal(sf_close(file), 0);
    }
    for (size_t i = 0; i < trial->original_count; i++) {
        struct tape_error error;
        const struct original *original = &trial->originals[i];
        const char *path = support_format("%s.%zu.%04X.bin", stem, i + 1, original->start);
        assert_succeeds(output_file_save(path, &(struct output_policy){.force = true},
                                         original->data, original->size, &error),
                        &error);
    }
}

#include "tools/host/sound/resample.h"

#include <samplerate.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_FRAMES = 2048 };

struct resampler {
    struct audio_source source;
    struct audio_source *original;
    SRC_STATE *converter;
    bool failed;
    struct tape_error failure;
    float block[BLOCK_FRAMES * AUDIO_MAX_CHANNELS];
};

static long supply(void *context, float **samples) {
    struct resampler *resampler = context;
    size_t count = 0;
    if (!audio_source_read(resampler->original, resampler->block, BLOCK_FRAMES, &count,
                           &resampler->failure))
        resampler->failed = true;
    *samples = resampler->block;
    return resampler->failed ? 0 : (long)count;
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    struct resampler *resampler = (struct resampler *)source;
    const double ratio = (double)source->rate / resampler->original->rate;
    const long frames = src_callback_read(resampler->converter, ratio, (long)capacity, samples);
    *count = frames > 0 ? (size_t)frames : 0;
    memcpy(source->note, resampler->original->note, sizeof source->note);
    if (resampler->failed)
        *error = resampler->failure;
    return !resampler->failed;
}

static void close_resampler(struct audio_source *source) {
    struct resampler *resampler = (struct resampler *)source;
    src_delete(resampler->converter);
    audio_source_close(resampler->original);
    free(resampler);
}

struct audio_source *resample_open(struct audio_source *original, uint32_t rate,
                                   struct tape_error *error) {
    if (original->rate == rate)
        return original;
    struct resampler *resampler = calloc(1, sizeof *resampler);
    int status = 0;
    if (resampler)
        resampler->converter =
            src_callback_new(supply, SRC_SINC_FASTEST, (int)original->channels, &status, resampler);
    if (!resampler || !resampler->converter) {
        free(resampler);
        audio_source_close(original);
        tape_fail_memory(error);
        return NULL;
    }
    resampler->original = original;
    resampler->source = (struct audio_source){.rate = rate,
                                              .channels = original->channels,
                                              .frames = original->frames * rate / original->rate,
                                              .read = read_frames,
                                              .close = close_resampler};
    return &resampler->source;
}

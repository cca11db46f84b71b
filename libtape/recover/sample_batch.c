#include "libtape/recover/sample_batch.h"

#include "libtape/dsp/dsp.h"

#include <stdlib.h>

/* Above 16-bit samples that were never scaled, and below where a fourth power would overflow. */
#define LOUDEST_SAMPLE 1e5F

bool sample_batch_allocate(struct sample_batch *batch) {
    if (batch->samples == NULL)
        batch->samples = malloc(batch->channels * batch->capacity * sizeof(float));
    return batch->samples != NULL;
}

static inline float zero_if_wild(float sample) {
    return fabsf(sample) <= LOUDEST_SAMPLE ? sample : 0;
}

static inline void copy_every(size_t stride, const float *samples, size_t frames,
                              float *restrict out) {
    for (size_t i = 0; i < frames; i++)
        out[i] = zero_if_wild(samples[i * stride]);
}

/* The last frame is copied by itself, as a vector load for the second channel would run past it. */
static inline void copy_every_second(const float *samples, size_t frames, float *restrict out) {
    size_t i = 0;
    for (; i + QUAD < frames; i += QUAD)
        quad_store(out + i, quad_evens(samples + 2 * i));
    for (; i < frames; i++)
        out[i] = samples[2 * i];
    for (i = 0; i < frames; i++)
        out[i] = zero_if_wild(out[i]);
}

/* The compiler makes vector code for a stride that it knows. */
DSP_WIDE static void copy_channel(const float *samples, size_t frames, size_t channels,
                                  float *out) {
    if (channels == 1)
        copy_every(1, samples, frames, out);
    else if (channels == 2)
        copy_every_second(samples, frames, out);
    else
        copy_every(channels, samples, frames, out);
}

/* In place, so from the end. */
static void repeat_samples(float *samples, size_t count, size_t repeats) {
    for (size_t i = count * repeats; repeats > 1 && i-- > 0;)
        samples[i] = samples[i / repeats];
}

size_t sample_batch_add(struct sample_batch *batch, const float *samples, size_t frames) {
    const size_t room = sample_batch_room(batch);
    const size_t count = frames < room ? frames : room;
    for (size_t channel = 0; channel < batch->channels; channel++) {
        float *out = sample_batch_row(batch, channel) + batch->count;
        copy_channel(samples + channel, count, batch->channels, out);
        repeat_samples(out, count, batch->repeats);
    }
    batch->count += count * batch->repeats;
    return count;
}

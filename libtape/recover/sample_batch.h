/* A few seconds of a recording, with each channel by itself. */
#pragma once

#include "libtape/recover/recovered.h"

/* Set all but the first and last members, and those to zero. */
struct sample_batch {
    float *samples; /* a row of `capacity` for each channel */
    size_t channels;
    size_t repeats;         /* of each sample */
    size_t capacity, count; /* these count the repeats too */
};

/* Returns false when memory runs out. */
bool sample_batch_allocate(struct sample_batch *batch);

/* Takes as many interleaved frames as there is room for, and returns how many. What is no number,
 * or is absurdly loud, becomes silence. */
size_t sample_batch_add(struct sample_batch *batch, const float *samples, size_t frames);

static inline size_t sample_batch_room(const struct sample_batch *batch) {
    return (batch->capacity - batch->count) / batch->repeats;
}

static inline float *sample_batch_row(const struct sample_batch *batch, size_t channel) {
    return batch->samples + channel * batch->capacity;
}

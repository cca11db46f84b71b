/* Sound as the viewer draws it: a recording's envelope, and stretches of its samples. */
#pragma once

#include "libtape/audio/source.h"
#include "tools/jobs/json_builder.h"

/* The peaks of each channel. Its steps grow with the recording, so that memory does not. */
struct envelope {
    float *peaks; /* interleaved; the caller frees them */
    size_t count, capacity;
    uint32_t rate, channels;
    uint64_t step, filled; /* frames to a peak, and in the last so far */
};

/* `most_points` is even. */
bool envelope_start(struct envelope *envelope, const struct audio_source *source,
                    size_t most_points, struct tape_error *error);
void envelope_add(struct envelope *envelope, const float *samples, size_t frames);

/* Adds an array with a stretch for each channel. */
void envelope_add_json(struct json_builder *json, cJSON *parent, const char *key,
                       const struct envelope *envelope);

struct outline {
    double start_seconds, step_seconds;
    const float *points;
    size_t count, stride;
    bool is_signed;
};

/* Adds { start, step, low, high, letters }: one of base 64's letters for each point. */
cJSON *outline_add_json(struct json_builder *json, cJSON *parent, const struct outline *outline);

#include "tools/web/data/outline.h"

#include <math.h>
#include <stdlib.h>

#include "libtape/base/bytes.h"

/* A step holds a whole cycle of the lowest tone. */
#define SHORTEST_STEP_SECONDS 0.004

bool envelope_start(struct envelope *envelope, const struct audio_source *source,
                    size_t most_points, struct tape_error *error) {
    const uint64_t step = (uint64_t)(source->rate * SHORTEST_STEP_SECONDS);
    *envelope = (struct envelope){.peaks = calloc(most_points * source->channels, sizeof(float)),
                                  .capacity = most_points,
                                  .rate = source->rate,
                                  .channels = source->channels,
                                  .step = step,
                                  .filled = step};
    return envelope->peaks || tape_fail_memory(error);
}

static void halve(struct envelope *envelope) {
    const size_t channels = envelope->channels;
    envelope->count /= 2;
    envelope->step *= 2;
    for (size_t i = 0; i < envelope->count * channels; i++) {
        const float *pair = envelope->peaks + 2 * i - i % channels;
        envelope->peaks[i] = fmaxf(pair[0], pair[channels]);
    }
}

static void begin_step(struct envelope *envelope) {
    if (envelope->count == envelope->capacity)
        halve(envelope);
    for (size_t channel = 0; channel < envelope->channels; channel++)
        envelope->peaks[envelope->count * envelope->channels + channel] = 0;
    envelope->count++;
    envelope->filled = 0;
}

void envelope_add(struct envelope *envelope, const float *samples, size_t frames) {
    const size_t channels = envelope->channels;
    while (frames > 0) {
        if (envelope->filled == envelope->step)
            begin_step(envelope);
        const uint64_t room = envelope->step - envelope->filled;
        const size_t taken = room < frames ? (size_t)room : frames;
        float *peaks = envelope->peaks + (envelope->count - 1) * channels;
        for (size_t channel = 0; channel < channels; channel++) {
            float peak = peaks[channel];
            for (size_t i = channel; i < taken * channels; i += channels)
                peak = fabsf(samples[i]) > peak ? fabsf(samples[i]) : peak;
            peaks[channel] = peak;
        }
        envelope->filled += taken;
        samples += taken * channels;
        frames -= taken;
    }
}

void envelope_add_json(struct json_builder *json, cJSON *parent, const char *key,
                       const struct envelope *envelope) {
    cJSON *list = json_add(json, parent, key, cJSON_CreateArray());
    for (size_t channel = 0; channel < envelope->channels; channel++)
        outline_add_json(json, list,
                         &(struct outline){.step_seconds = (double)envelope->step / envelope->rate,
                                           .points = envelope->peaks + channel,
                                           .count = envelope->count,
                                           .stride = envelope->channels});
}

cJSON *outline_add_json(struct json_builder *json, cJSON *parent, const struct outline *outline) {
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    float high = 1e-6F;
    for (size_t i = 0; i < outline->count; i++)
        high = fmaxf(high, fabsf(outline->points[i * outline->stride]));
    const float low = outline->is_signed ? -high : 0;

    struct bytes text = {0};
    for (size_t i = 0; i < outline->count; i++) {
        const float share = (outline->points[i * outline->stride] - low) / (high - low);
        bytes_push(&text, (uint8_t)letters[lroundf(63 * share)]);
    }
    json->failed = json->failed || text.failed;

    cJSON *entry = json_add(json, parent, NULL, cJSON_CreateObject());
    json_add_number(json, entry, "start", outline->start_seconds, 6);
    json_add_number(json, entry, "step", outline->step_seconds, 12);
    json_add_number(json, entry, "low", low, 6);
    json_add_number(json, entry, "high", high, 6);
    json_add_text(json, entry, "letters", text.data ? (const char *)text.data : "");
    bytes_free(&text);
    return entry;
}

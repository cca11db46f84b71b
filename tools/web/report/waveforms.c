#include "tools/web/report/waveforms.h"

#include <math.h>
#include <stdlib.h>

#include "tools/web/data/outline.h"

enum { CHUNK_FRAMES = 4096, WAVEFORM_MOST_POINTS = 1536, ENVELOPE_MOST_POINTS = 4096 };

struct waveform {
    struct tape_place place;
    uint64_t first_frame;
    size_t stride; /* frames from one point to the next */
    size_t count, wanted;
    float points[WAVEFORM_MOST_POINTS];
};

struct waveforms {
    struct waveform *items;
    size_t count;
};

enum urgency {
    DOUBTFUL_AND_UNCLEAR,
    DOUBTFUL_AND_LOST,
    DOUBTFUL_BUT_CLEAR,
    MENDED,
    BESIDE_UNCLEAR,
    CLEAR
};

/* The file's take that `place` lies in or nearest to. */
static const struct recovered_take *take_at(const struct recovered_file *file,
                                            struct tape_place place) {
    const struct recovered_take *found = &file->takes[0];
    for (size_t i = 0; i < file->take_count; i++) {
        const struct tape_place start = file->takes[i].place;
        if (start.recording == place.recording && start.channel == place.channel &&
            start.seconds <= place.seconds)
            found = &file->takes[i];
    }
    return found;
}

/* Shows the byte's frame and a bit on either side; a format without frames gets a fixed window. */
static void plan_waveform(const struct recovered_tape *tape, size_t file_index, size_t offset,
                          struct waveform *waveform) {
    const struct recovered_file *file = &tape->files[file_index];
    const struct frame *frame = &file->format->frame;
    const struct tape_place place = file->bytes[offset].place;
    const double rate = tape->recordings[place.recording].rate;

    double before = 0.002;
    double after = 0.006;
    if (!file->format->listener) {
        before = frame_bit_seconds(frame, 0) / fmax(take_at(file, place)->quality.speed, 0.1);
        after = before * (1.5 + frame_payload_bits(frame) + frame->stop_bits);
    }
    const double frames = (before + after) * rate;
    const double stride = fmax(1, ceil(frames / WAVEFORM_MOST_POINTS));
    *waveform = (struct waveform){
        .place = place,
        .first_frame = (uint64_t)fmax(0, (place.seconds - before) * rate),
        .stride = (size_t)stride,
        .wanted = (size_t)(frames / stride),
    };
}

static enum urgency urgency_of(const struct recovered_file *file, size_t offset, bool is_doubtful) {
    const struct recovered_byte *byte = &file->bytes[offset];
    const bool is_beside_unclear =
        (offset > 0 && byte[-1].origin != ORIGIN_READ) ||
        (offset + 1 < file->record.size && byte[1].origin != ORIGIN_READ);
    if (byte->origin == ORIGIN_READ)
        return is_doubtful ? DOUBTFUL_BUT_CLEAR : is_beside_unclear ? BESIDE_UNCLEAR : CLEAR;
    if (!is_doubtful)
        return MENDED;
    return byte->origin == ORIGIN_LOST ? DOUBTFUL_AND_LOST : DOUBTFUL_AND_UNCLEAR;
}

static void plan_file(const struct recovered_tape *tape, size_t index, enum urgency urgency,
                      struct waveforms *waveforms) {
    const struct recovered_file *file = &tape->files[index];
    size_t range = 0;
    for (size_t i = 0; i < file->record.size && waveforms->count < WAVEFORMS_MOST; i++) {
        while (range < file->doubtful_count && file->doubtful[range].last < i)
            range++;
        const bool is_doubtful = range < file->doubtful_count && file->doubtful[range].first <= i;
        if (urgency_of(file, i, is_doubtful) == urgency)
            plan_waveform(tape, index, i, &waveforms->items[waveforms->count++]);
    }
}

static int compare_places(const void *left, const void *right) {
    const struct waveform *a = left;
    const struct waveform *b = right;
    if (a->place.recording != b->place.recording)
        return a->place.recording - b->place.recording;
    return (a->first_frame > b->first_frame) - (a->first_frame < b->first_frame);
}

/* `samples` holds the frames from `first` up to `end`. */
static void copy_points(struct waveform *waveform, const float *samples, unsigned channels,
                        uint64_t first, uint64_t end) {
    while (waveform->count < waveform->wanted && waveform->place.channel < channels) {
        const uint64_t frame = waveform->first_frame + waveform->count * waveform->stride;
        if (frame >= end)
            return;
        waveform->points[waveform->count++] =
            samples[(frame - first) * channels + waveform->place.channel];
    }
}

/* Fills the envelope, and the waveforms from `next` up to `end`, which all lie in this source. */
static bool fill(struct audio_source *source, struct envelope *envelope, struct waveform *next,
                 const struct waveform *end, struct tape_error *error) {
    float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    size_t count = CHUNK_FRAMES;
    for (uint64_t first = 0; count == CHUNK_FRAMES; first += count) {
        if (!audio_source_read(source, samples, CHUNK_FRAMES, &count, error))
            return false;
        envelope_add(envelope, samples, count);
        for (struct waveform *item = next; item < end && item->first_frame < first + count; item++)
            copy_points(item, samples, source->channels, first, first + count);
        while (next < end && next->count == next->wanted)
            next++;
    }
    return true;
}

static void add_waveform(struct json_builder *json, cJSON *list, const struct waveform *waveform,
                         double rate) {
    const struct outline outline = {.start_seconds = (double)waveform->first_frame / rate,
                                    .step_seconds = (double)waveform->stride / rate,
                                    .points = waveform->points,
                                    .count = waveform->count,
                                    .stride = 1,
                                    .is_signed = true};
    json_add_number(json, outline_add_json(json, list, &outline), "channel",
                    waveform->place.channel, 0);
}

static bool add_recording(struct json_builder *json, cJSON *entry, struct audio_source *source,
                          struct waveforms within, struct tape_error *error) {
    struct envelope envelope;
    const bool is_read = envelope_start(&envelope, source, ENVELOPE_MOST_POINTS, error) &&
                         fill(source, &envelope, within.items, within.items + within.count, error);
    if (is_read) {
        envelope_add_json(json, entry, "envelopes", &envelope);
        cJSON *list = json_add(json, entry, "waveforms", cJSON_CreateArray());
        for (size_t i = 0; i < within.count; i++)
            add_waveform(json, list, &within.items[i], source->rate);
    }
    free(envelope.peaks);
    return is_read;
}

bool waveforms_add(struct json_builder *json, cJSON *list, const struct scan *scan,
                   struct tape_error *error) {
    struct waveforms all = {.items = calloc(WAVEFORMS_MOST, sizeof *all.items)};
    if (!all.items)
        return tape_fail_memory(error);
    for (enum urgency urgency = 0; urgency < CLEAR; urgency++)
        for (size_t i = 0; i < scan->tape->file_count; i++)
            plan_file(scan->tape, i, urgency, &all);
    qsort(all.items, all.count, sizeof *all.items, compare_places);

    bool well = true;
    for (size_t i = 0, next = 0; well && i < scan->count; i++) {
        struct waveforms within = {all.items + next};
        for (; next < all.count && all.items[next].place.recording == i; next++)
            within.count++;
        cJSON *entry = json_add(json, list, NULL, cJSON_CreateObject());
        if (scan->failures && scan->failures[i] && within.count == 0)
            continue;
        struct audio_source *source = scan_reopen(scan, i, error);
        well = source && add_recording(json, entry, source, within, error);
        audio_source_close(source);
    }
    free(all.items);
    return well;
}

#include "tools/web/report/waveforms.h"

#include <math.h>
#include <stdlib.h>

enum { CHUNK_FRAMES = 4096 };
enum urgency { DOUBTFUL_AND_UNCLEAR, DOUBTFUL_AND_LOST, DOUBTFUL_BUT_CLEAR, MENDED, CLEAR };

const struct recovered_take *waveform_take(const struct recovered_file *file,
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

double waveform_bit_seconds(const struct recovered_file *file, struct tape_place place,
                            unsigned bit) {
    const struct frame *frame = &file->format->frame;
    const double nominal = frame->bits[bit].shorts * frame->short_seconds +
                           frame->bits[bit].longs * frame->long_seconds;
    return nominal / fmax(waveform_take(file, place)->quality.speed, 0.1);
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
        before = waveform_bit_seconds(file, place, 0);
        after = before * (1 + frame_payload_bits(frame) + frame->stop_bits);
    }
    const double frames = (before + after) * rate;
    const double stride = fmax(1, ceil(frames / WAVEFORM_MOST_POINTS));
    *waveform = (struct waveform){
        .file = file_index,
        .offset = offset,
        .place = place,
        .first_frame = (uint64_t)fmax(0, (place.seconds - before) * rate),
        .stride = (size_t)stride,
        .wanted = (size_t)(frames / stride),
    };
}

static enum urgency urgency_of(const struct recovered_byte *byte, bool is_doubtful) {
    if (byte->origin == ORIGIN_READ)
        return is_doubtful ? DOUBTFUL_BUT_CLEAR : CLEAR;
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
        if (urgency_of(&file->bytes[i], is_doubtful) == urgency)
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

/* Fills the waveforms from `next` up to `end`, which all lie in one recording. */
static bool fill(const struct scan *scan, struct waveform *next, const struct waveform *end,
                 struct tape_error *error) {
    struct audio_source *source = scan_reopen(scan, next->place.recording, error);
    if (!source)
        return false;
    float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    size_t count = CHUNK_FRAMES;
    bool well = true;
    for (uint64_t first = 0; well && next < end && count == CHUNK_FRAMES; first += count) {
        well = audio_source_read(source, samples, CHUNK_FRAMES, &count, error);
        for (struct waveform *item = next; well && item < end && item->first_frame < first + count;
             item++)
            copy_points(item, samples, source->channels, first, first + count);
        while (next < end && next->count == next->wanted)
            next++;
    }
    audio_source_close(source);
    return well;
}

bool waveforms_collect(const struct scan *scan, struct waveforms *waveforms,
                       struct tape_error *error) {
    *waveforms = (struct waveforms){.items = calloc(WAVEFORMS_MOST, sizeof *waveforms->items)};
    if (!waveforms->items)
        return tape_fail_memory(error);
    for (enum urgency urgency = 0; urgency < CLEAR; urgency++)
        for (size_t i = 0; i < scan->tape->file_count; i++)
            plan_file(scan->tape, i, urgency, waveforms);

    struct waveform *items = waveforms->items;
    qsort(items, waveforms->count, sizeof *items, compare_places);
    for (size_t first = 0, end = 0; first < waveforms->count; first = end) {
        while (end < waveforms->count && items[end].place.recording == items[first].place.recording)
            end++;
        if (!fill(scan, items + first, items + end, error))
            return false;
    }
    return true;
}

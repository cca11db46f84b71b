#include "libtape/audio/reader.h"

#include "libtape/audio/part.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { BUFFER_FRAMES = 1024 };

/* A later part may differ from the first in rate or channels, and is converted. Interpolating in a
 * straight line is enough, as a tape's tones lie far below half of any usual rate. */
struct converter {
    float frames[(BUFFER_FRAMES + 1) * AUDIO_MAX_CHANNELS];
    size_t count;
    double position; /* of the next frame to make, among `frames` */
};

struct reader {
    struct audio_source source;
    struct byte_stream *input;
    struct audio_source *part; /* NULL after the last */
    uint64_t frames_read;
    struct converter converter;
};

static struct audio_source *open_part(struct byte_stream *input, const struct signature *signature,
                                      struct tape_error *error) {
    return signature && signature->reader == READ_BY_MPG123
               ? mp3_part_open(input, error)
               : sndfile_part_open(input, signature, error);
}

static void open_next_part(struct reader *reader) {
    struct audio_source *source = &reader->source;
    const struct signature *signature = signature_of_stream(reader->input);
    const bool is_tag = signature && signature->reader == READ_BY_MPG123; /* ID3, after a WAV */
    audio_source_close(reader->part);
    reader->part = signature ? open_part(reader->input, signature, NULL) : NULL;
    reader->converter.count = 0;
    reader->converter.position = 0;
    if (reader->part)
        source->frames =
            reader->frames_read + reader->part->frames * source->rate / reader->part->rate;
    else if (signature && !is_tag)
        snprintf(source->note, sizeof source->note,
                 "more %s audio is joined on after %.1f s, and cannot be read; read what comes "
                 "before",
                 signature->name, (double)reader->frames_read / source->rate);
}

/* Spare channels are mixed into those that there are, and too few are repeated. */
static void interpolate(const struct reader *reader, float *out) {
    const size_t from = reader->part->channels;
    const size_t to = reader->source.channels;
    assert(from > 0 && to > 0);
    const size_t index = (size_t)reader->converter.position;
    const float share = (float)(reader->converter.position - (double)index);
    const float *before = reader->converter.frames + index * from;
    const float gain = from > to ? (float)to / (float)from : 1;
    memset(out, 0, to * sizeof *out);
    for (size_t i = 0; i < from || i < to; i++)
        out[i % to] += gain * ((1 - share) * before[i % from] + share * before[from + i % from]);
}

static bool read_converted(struct reader *reader, float *samples, size_t capacity, size_t *count,
                           struct tape_error *error) {
    struct converter *converter = &reader->converter;
    const size_t channels = reader->part->channels;
    for (*count = 0; *count < capacity;) {
        if (converter->position + 1 < (double)converter->count) {
            interpolate(reader, samples + (*count)++ * reader->source.channels);
            converter->position += (double)reader->part->rate / reader->source.rate;
            continue;
        }
        const size_t kept = converter->count > 0 ? 1 : 0;
        const size_t dropped = converter->count - kept;
        memmove(converter->frames, converter->frames + dropped * channels,
                kept * channels * sizeof(float));
        converter->position -= (double)dropped;
        size_t added = 0;
        if (!audio_source_read(reader->part, converter->frames + kept * channels, BUFFER_FRAMES,
                               &added, error))
            return false;
        converter->count = kept + added;
        if (added == 0)
            break;
    }
    return true;
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    struct reader *reader = (struct reader *)source;
    for (*count = 0; *count < capacity && reader->part;) {
        struct audio_source *part = reader->part;
        float *out = samples + *count * source->channels;
        size_t added = 0;
        if (!(part->rate == source->rate && part->channels == source->channels
                  ? audio_source_read(part, out, capacity - *count, &added, error)
                  : read_converted(reader, out, capacity - *count, &added, error)))
            return false;
        *count += added;
        reader->frames_read += added;
        if (!source->note[0])
            memcpy(source->note, part->note, sizeof source->note);
        if (*count < capacity)
            open_next_part(reader);
    }
    return byte_stream_check(reader->input, error);
}

static void close_reader(struct audio_source *source) {
    struct reader *reader = (struct reader *)source;
    audio_source_close(reader->part);
    byte_stream_close(reader->input);
    free(reader);
}

static struct audio_source *open_first_part(struct byte_stream *input, struct tape_error *error) {
    uint8_t first = 0;
    if (byte_stream_peek(input, 0, &first, 1) == 1)
        return open_part(input, signature_of_stream(input), error);
    if (byte_stream_check(input, error))
        tape_fail(error, "%s: the file is empty", input->name);
    return NULL;
}

struct audio_source *audio_reader_open(struct byte_stream *input, struct tape_error *error) {
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        byte_stream_close(input);
        tape_fail_memory(error);
        return NULL;
    }
    reader->input = input;
    reader->part = open_first_part(input, error);
    if (!reader->part) {
        close_reader(&reader->source);
        return NULL;
    }
    reader->source = *reader->part;
    reader->source.read = read_frames;
    reader->source.close = close_reader;
    return &reader->source;
}

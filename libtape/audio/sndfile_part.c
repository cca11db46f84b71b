/* Reads uncompressed WAV, FLAC, Ogg, AIFF and the rest through libsndfile. */
#include "libtape/audio/part.h"
#include "libtape/audio/wav_header.h"

#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_SAMPLES = 16384, MAX_BELIEVABLE_HOURS = 100 };

/* From here up, a length is one of the stand-ins that sox, arecord and others write to a pipe. */
#define FIRST_STAND_IN_SIZE 0x7fff0000U
#define UNTIL_THE_END UINT64_MAX
#define HOW_TO_CONVERT "convert it with `ffmpeg -i FILE tape.wav`, or export WAV from Audacity"

struct reader {
    struct audio_source source;
    struct byte_stream *input;
    SNDFILE *file;
    int encoding;
    uint64_t frames_read;
    bool is_wav, has_ended;
    uint64_t wav_bytes_left;
    uint64_t start, end; /* of the part in the input, unless it is WAV */
    short block[BLOCK_SAMPLES];
};

static void note(struct reader *reader, const char *text) {
    snprintf(reader->source.note, sizeof reader->source.note, "%s", text);
}

/* libsndfile's view of the part, as a whole file. */

static sf_count_t file_length(void *context) {
    const struct reader *reader = context;
    return (sf_count_t)(reader->end - reader->start);
}

static sf_count_t file_tell(void *context) {
    const struct reader *reader = context;
    return (sf_count_t)(reader->input->position - reader->start);
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *context) {
    const struct reader *reader = context;
    const uint64_t length = (uint64_t)file_length(context);
    const uint64_t base = whence == SEEK_SET   ? 0
                          : whence == SEEK_CUR ? (uint64_t)file_tell(context)
                                               : length;
    const uint64_t position = base + (uint64_t)offset;
    /* Stopping at the end lets a reader that skips a cut chunk find that the file is over. */
    return byte_stream_seek(reader->input, reader->start + (position < length ? position : length))
               ? file_tell(context)
               : -1;
}

static sf_count_t file_read(void *buffer, sf_count_t size, void *context) {
    const struct reader *reader = context;
    const sf_count_t left = file_length(context) - file_tell(context);
    return (sf_count_t)byte_stream_read(reader->input, buffer, (size_t)(size < left ? size : left));
}

enum { OPENING_SIZE = 8 };

/* An Ogg page that begins a stream, or FLAC's mark and the header of its first block. */
static bool is_opening(const uint8_t *bytes) {
    return memcmp(bytes, "OggS\0\2\0\0", OPENING_SIZE) == 0 ||
           (memcmp(bytes, "fLaC", 4) == 0 && (bytes[4] & 0x7F) == 0 &&
            memcmp(bytes + 5, "\0\0\x22", 3) == 0);
}

/* libsndfile stops, without a word, at the end of the first stream of a chain. This finds where the
 * next of the same kind opens, or else the end of the input. */
static uint64_t find_part_end(struct byte_stream *input) {
    enum { WINDOW_SIZE = 32768, SHORTEST_PART = 128 }; /* streams that open closer run together */
    uint8_t window[WINDOW_SIZE];
    if (byte_stream_peek(input, 0, window, OPENING_SIZE) < OPENING_SIZE || !is_opening(window))
        return input->size;
    const uint8_t initial = window[0];
    for (uint64_t skip = SHORTEST_PART;; skip += WINDOW_SIZE - OPENING_SIZE) {
        const size_t count = byte_stream_peek(input, skip, window, sizeof window);
        for (size_t i = 0; i + OPENING_SIZE <= count; i++)
            if (window[i] == initial && is_opening(window + i))
                return input->position + skip + i;
        if (count < sizeof window)
            return input->size;
    }
}

/* Its view of a WAV file's samples: a headerless stream that is read straight through. */

static sf_count_t samples_length(void *context) {
    (void)context;
    return INT64_MAX / 2;
}

static sf_count_t samples_tell(void *context) {
    (void)context;
    return 0;
}

static sf_count_t samples_seek(sf_count_t offset, int whence, void *context) {
    (void)offset, (void)whence, (void)context;
    return 0;
}

static void read_past_claimed_end(struct reader *reader) {
    reader->wav_bytes_left = UNTIL_THE_END;
    note(reader, "the WAV header gives too short a length; read to the end of the file");
}

static sf_count_t samples_read(void *buffer, sf_count_t size, void *context) {
    struct reader *reader = context;
    uint64_t wanted = (uint64_t)size;
    if (wanted > reader->wav_bytes_left) {
        if (wav_data_can_end(reader->input, reader->wav_bytes_left))
            wanted = reader->wav_bytes_left;
        else
            read_past_claimed_end(reader);
    }
    const size_t count = byte_stream_read(reader->input, buffer, (size_t)wanted);
    reader->wav_bytes_left -= count;
    return (sf_count_t)count;
}

/* Sets how much of a WAV file to read, and returns the bytes expected, or 0 if unknown. */
static uint64_t settle_wav_length(struct reader *reader, uint64_t claimed) {
    struct byte_stream *input = reader->input;
    const bool stand_in = claimed >= FIRST_STAND_IN_SIZE && claimed <= WAV_UNKNOWN_SIZE;
    reader->wav_bytes_left = claimed;
    if (!input->seekable) {
        if (stand_in || claimed == 0)
            reader->wav_bytes_left = UNTIL_THE_END;
        return stand_in ? 0 : claimed;
    }
    const uint64_t present = input->size - input->position;
    if (claimed > present && !stand_in)
        note(reader, "the WAV header claims more audio than the file holds; read what is there");
    else if (claimed <= present && !wav_data_can_end(input, claimed))
        read_past_claimed_end(reader);
    return reader->wav_bytes_left < present ? reader->wav_bytes_left : present;
}

static bool set_shape(struct reader *reader, int64_t rate, int64_t channels,
                      struct tape_error *error) {
    if (rate < AUDIO_MIN_RATE || rate > AUDIO_MAX_RATE) {
        tape_fail(error,
                  "%s: a sample rate of %lld Hz is outside %d to %d; record the tape at 44100 Hz",
                  reader->input->name, (long long)rate, AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        return false;
    }
    if (channels < 1 || channels > AUDIO_MAX_CHANNELS) {
        tape_fail(error,
                  "%s: has %lld channels, and 1 to %d can be read; pick the tape's with `sox FILE "
                  "tape.wav remix 1`",
                  reader->input->name, (long long)channels, AUDIO_MAX_CHANNELS);
        return false;
    }
    reader->source.rate = (uint32_t)rate;
    reader->source.channels = (uint32_t)channels;
    return true;
}

static bool open_wav(struct reader *reader, const struct wav_header *header,
                     struct tape_error *error) {
    if (!set_shape(reader, header->rate, header->channels, error))
        return false;
    byte_stream_seek(reader->input, reader->input->position + header->data_offset);
    reader->is_wav = true;
    const uint32_t frame_size = header->channels * header->sample_size;
    reader->source.frames = settle_wav_length(reader, header->data_size) / frame_size;
    reader->encoding = header->encoding;

    SF_VIRTUAL_IO view = {samples_length, samples_seek, samples_read, NULL, samples_tell};
    SF_INFO info = {.samplerate = (int)header->rate,
                    .channels = (int)header->channels,
                    .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | header->encoding};
    reader->file = sf_open_virtual(&view, SFM_READ, &info, reader);
    return reader->file || tape_fail(error, "%s: %s", reader->input->name, sf_strerror(NULL));
}

static bool not_audio(const struct byte_stream *input, struct tape_error *error) {
    return tape_fail(error,
                     "%s: not a recording (WAV, FLAC, MP3, Ogg, M4A, UEF, CSW and more are "
                     "read); if it is audio, " HOW_TO_CONVERT,
                     input->name);
}

static bool open_other(struct reader *reader, const struct signature *signature,
                       struct tape_error *error) {
    struct byte_stream *input = reader->input;
    if (!signature && !input->seekable)
        return not_audio(input, error);
    if (!input->seekable && !byte_stream_make_file(input, error))
        return false;
    reader->start = input->position;
    reader->end = find_part_end(input);

    SF_VIRTUAL_IO view = {file_length, file_seek, file_read, NULL, file_tell};
    SF_INFO info = {0};
    reader->file = sf_open_virtual(&view, SFM_READ, &info, reader);
    if (!reader->file && !signature)
        return not_audio(input, error);
    if (!reader->file)
        return tape_fail(
            error, "%s: this %s file is damaged or of an unusual kind (%s); try to " HOW_TO_CONVERT,
            input->name, signature->name, sf_strerror(NULL));
    if (info.frames > 0 && info.frames / 3600 / MAX_BELIEVABLE_HOURS < info.samplerate)
        reader->source.frames = (uint64_t)info.frames;
    reader->encoding = info.format & SF_FORMAT_SUBMASK;
    return set_shape(reader, info.samplerate, info.channels, error);
}

static void scale_16_bit(const short *restrict from, float *restrict to, size_t count) {
    const float scale = 1.0F / 32768;
    for (size_t i = 0; i < count; i++)
        to[i] = (float)from[i] * scale;
}

/* Floating-point files can hold anything, and one NaN would poison every filter after it. */
static void make_finite(float *samples, size_t count) {
    const float limit = 32768; /* some programs store 16-bit values as floats */
    for (size_t i = 0; i < count; i++) {
        if (!(fabsf(samples[i]) <= limit))
            samples[i] = 0;
    }
}

static size_t read_block(struct reader *reader, float *samples, size_t frames) {
    const size_t channels = reader->source.channels;
    if (reader->encoding == SF_FORMAT_PCM_16) { /* by far the commonest, so worth a fast path */
        const size_t count =
            (size_t)sf_readf_short(reader->file, reader->block, (sf_count_t)frames);
        scale_16_bit(reader->block, samples, count * channels);
        return count;
    }
    const size_t count = (size_t)sf_readf_float(reader->file, samples, (sf_count_t)frames);
    make_finite(samples, count * channels);
    return count;
}

static void end_part(struct reader *reader) {
    reader->has_ended = true;
    part_note_early_end(&reader->source, reader->frames_read, reader->source.frames);
    if (reader->is_wav)
        wav_skip_trailing_chunks(reader->input);
    else
        byte_stream_seek(reader->input, reader->end);
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    struct reader *reader = (struct reader *)source;
    const size_t block_frames = BLOCK_SAMPLES / source->channels;
    for (*count = 0; *count < capacity && !reader->has_ended;) {
        const size_t wanted = capacity - *count < block_frames ? capacity - *count : block_frames;
        const size_t got = read_block(reader, samples + *count * source->channels, wanted);
        if (got == 0)
            end_part(reader);
        *count += got;
        reader->frames_read += got;
    }
    return byte_stream_check(reader->input, error);
}

static void close_reader(struct audio_source *source) {
    struct reader *reader = (struct reader *)source;
    if (reader->file)
        sf_close(reader->file);
    free(reader);
}

struct audio_source *sndfile_part_open(struct byte_stream *input, const struct signature *signature,
                                       struct tape_error *error) {
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        tape_fail_memory(error);
        return NULL;
    }
    reader->source = (struct audio_source){.read = read_frames, .close = close_reader};
    reader->input = input;
    struct wav_header header;
    if (wav_header_find(input, &header) ? open_wav(reader, &header, error)
                                        : open_other(reader, signature, error))
        return &reader->source;
    close_reader(&reader->source);
    return NULL;
}

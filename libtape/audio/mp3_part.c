/* Reads MP3 through libmpg123. libsndfile uses it too, but stops at the length that the first frame
 * states or suggests, which is short for a variable-rate stream and for files that were joined. */
#include "libtape/audio/part.h"

#include <math.h>
#include <mpg123.h>
#include <stdlib.h>

enum { FEED_SIZE = 16384 };

struct mp3 {
    struct audio_source source;
    struct byte_stream *input;
    mpg123_handle *decoder;
    uint64_t frames_read;
    uint64_t frames_claimed; /* by a Xing header, or 0 */
    bool has_ended;
};

static bool feed(struct mp3 *mp3) {
    uint8_t bytes[FEED_SIZE];
    const size_t count = byte_stream_read(mp3->input, bytes, sizeof bytes);
    return count > 0 && mpg123_feed(mp3->decoder, bytes, count) == MPG123_OK;
}

static void end_part(struct mp3 *mp3, int status) {
    struct audio_source *source = &mp3->source;
    mp3->has_ended = true;
    if (status == MPG123_NEED_MORE || status == MPG123_DONE)
        part_note_early_end(source, mp3->frames_read, mp3->frames_claimed);
    else
        snprintf(source->note, sizeof source->note,
                 "the audio after %.1f s cannot be read (%s); read what comes before",
                 (double)mp3->frames_read / source->rate, mpg123_strerror(mp3->decoder));
}

static bool read_frames(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                        struct tape_error *error) {
    struct mp3 *mp3 = (struct mp3 *)source;
    const size_t frame_size = source->channels * sizeof *samples;
    for (*count = 0; *count < capacity && !mp3->has_ended;) {
        size_t size = 0;
        const int status = mpg123_read(mp3->decoder, samples + *count * source->channels,
                                       (capacity - *count) * frame_size, &size);
        *count += size / frame_size;
        mp3->frames_read += size / frame_size;
        if (status != MPG123_OK && status != MPG123_NEW_FORMAT &&
            !(status == MPG123_NEED_MORE && feed(mp3)))
            end_part(mp3, status);
    }
    for (size_t i = 0; i < *count * source->channels; i++)
        samples[i] = isfinite(samples[i]) ? samples[i] : 0;
    return byte_stream_check(mp3->input, error);
}

static void close_mp3(struct audio_source *source) {
    struct mp3 *mp3 = (struct mp3 *)source;
    mpg123_delete(mp3->decoder);
    free(mp3);
}

static bool find_first_frame(struct mp3 *mp3) {
    mpg123_handle *decoder = mp3->decoder;
    mpg123_param(decoder, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_SKIP_ID3V2,
                 0);
    mpg123_param(decoder, MPG123_RESYNC_LIMIT, -1, 0); /* go on past a tag or damage of any size */
    long rate = 0;
    int channels = 0;
    int encoding = 0;
    int status = mpg123_open_feed(decoder) == MPG123_OK ? MPG123_NEED_MORE : MPG123_ERR;
    while (status == MPG123_NEED_MORE && feed(mp3))
        status = mpg123_getformat(decoder, &rate, &channels, &encoding);
    if (status != MPG123_OK || encoding != MPG123_ENC_FLOAT_32)
        return false;
    mp3->source.rate = (uint32_t)rate;
    mp3->source.channels = (uint32_t)channels;

    /* With only this shape allowed, the library converts any later stream to it. */
    return mpg123_format_none(decoder) == MPG123_OK &&
           mpg123_format(decoder, rate, channels, encoding) == MPG123_OK;
}

static uint64_t length_of(const struct mp3 *mp3) {
    const off_t length = mpg123_length(mp3->decoder);
    return length > 0 ? (uint64_t)length : 0;
}

struct audio_source *mp3_part_open(struct byte_stream *input, struct tape_error *error) {
    struct mp3 *mp3 = calloc(1, sizeof *mp3);
    mpg123_handle *decoder = mp3 ? mpg123_new(NULL, NULL) : NULL;
    if (!decoder) {
        free(mp3);
        tape_fail_memory(error);
        return NULL;
    }
    *mp3 = (struct mp3){{.read = read_frames, .close = close_mp3}, input, decoder};
    if (!find_first_frame(mp3)) {
        close_mp3(&mp3->source);
        if (byte_stream_check(input, error))
            tape_fail(error, "%s: this MP3 file is damaged: it has no frame of sound", input->name);
        return NULL;
    }
    mp3->frames_claimed = length_of(mp3);
    if (input->seekable) /* which lets the library estimate a length that no header gives */
        mpg123_set_filesize(decoder, (off_t)input->size);
    mp3->source.frames = length_of(mp3);
    return &mp3->source;
}

#include "libtape/audio/recording.h"

#include "libtape/audio/ffmpeg.h"
#include "libtape/audio/reader.h"
#include "libtape/audio/signature.h"
#include "libtape/audio/unpack.h"
#include "libtape/formats/registry.h"

#include <stdlib.h>
#include <string.h>

_Static_assert((int)RECORDING_SIGNATURE_SIZE >= (int)SIGNATURE_SIZE, "audio needs this much");

/* An image may stop dead on its last bit, which a listener needs a moment more to hear. */
#define CLOSING_SILENCE_SECONDS 0.25

static const struct image_type *find_image_type(const uint8_t *start, size_t size) {
    /* CSW is half-cycles alone, so it belongs to no format. */
    static const struct image_type csw = {"CSW", ".csw", csw_recognise, csw_read};
    return csw_recognise(start, size) ? &csw : registry_recognise_image(start, size);
}

bool recording_recognise(const uint8_t *start, size_t size) {
    return signature_identify(start, size) || find_image_type(start, size);
}

/* Plays an image, less what the decoder has already taken from it. */
struct image_player {
    struct audio_source source;
    struct image image;
    struct audio_source *synth;
    uint64_t position; /* in frames */
    size_t next_decoded;
};

static void silence_decoded(struct image_player *player, float *samples, size_t count) {
    const struct image *image = &player->image;
    const size_t channels = player->source.channels;
    for (size_t i = 0; i < count && player->next_decoded < image->decoded_count; i++) {
        const struct image_span *span = &image->decoded[player->next_decoded];
        const double seconds = (double)(player->position + i) / player->source.rate;
        if (seconds >= span->start_seconds)
            memset(samples + i * channels, 0, channels * sizeof *samples);
        player->next_decoded += seconds >= span->end_seconds ? 1 : 0;
    }
}

static bool play_image(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                       struct tape_error *error) {
    struct image_player *player = (struct image_player *)source;
    *count = 0;
    if (player->image.is_all_decoded)
        return true;
    if (!audio_source_read(player->synth, samples, capacity, count, error))
        return false;
    silence_decoded(player, samples, *count);
    player->position += *count;
    return true;
}

static void close_image(struct audio_source *source) {
    struct image_player *player = (struct image_player *)source;
    audio_source_close(player->synth);
    image_free(&player->image);
    free(player);
}

static bool read_whole(struct byte_stream *input, struct bytes *content, struct tape_error *error) {
    return byte_stream_read_all(input, content, IMAGE_LIMIT, error) &&
           (content->size <= IMAGE_LIMIT ||
            tape_fail(error, "%s: is larger than %d MiB, the limit for a tape image", input->name,
                      IMAGE_LIMIT_MIB));
}

static struct audio_source *open_image(struct byte_stream *input, const struct image_type *type,
                                       const struct synth_options *sound,
                                       struct tape_error *error) {
    struct image_player *player = calloc(1, sizeof *player);
    if (!player) {
        tape_fail_memory(error);
        return NULL;
    }
    struct image *image = &player->image;
    struct bytes content = {0};
    image->name = input->name;
    const bool is_read =
        read_whole(input, &content, error) && type->read(image, content.data, content.size, error);
    image->name = NULL;
    bytes_free(&content);
    if (is_read) {
        pulses_add_silence(&image->pulses, CLOSING_SILENCE_SECONDS);
        player->synth = synth_open(&image->pulses, sound, error);
    }
    if (!player->synth) {
        close_image(&player->source);
        return NULL;
    }
    player->source = (struct audio_source){.rate = player->synth->rate,
                                           .channels = player->synth->channels,
                                           .frames = player->synth->frames,
                                           .image = image,
                                           .read = play_image,
                                           .close = close_image};
    if (image->repair)
        snprintf(player->source.note, sizeof player->source.note, "%s", image->repair);
    return &player->source;
}

static bool is_archive(const uint8_t *start, size_t size) {
    return unpack_is_gzip(start, size) || (size >= 4 && memcmp(start, "PK\3\4", 4) == 0);
}

struct audio_source *recording_open_stream(struct byte_stream *input,
                                           const struct synth_options *sound,
                                           struct tape_error *error) {
    uint8_t start[RECORDING_SIGNATURE_SIZE];
    const size_t size = byte_stream_peek(input, 0, start, sizeof start);
    struct audio_source *source = NULL;
    const struct image_type *type = find_image_type(start, size);
    const struct signature *signature = signature_of_stream(input);
    if (signature && signature->reader == READ_BY_FFMPEG)
        source = ffmpeg_open(input, signature, error);
    else if (type && !signature)
        source = open_image(input, type, sound, error);
    else if (is_archive(start, size))
        tape_fail(error, "%s: this is a zip or gzip archive; unpack it first", input->name);
    else
        return audio_reader_open(input, error);
    byte_stream_close(input);
    return source;
}

struct audio_source *recording_open(const char *path, struct tape_error *error) {
    struct byte_stream *input = byte_stream_open(path, error);
    return input ? recording_open_stream(input, NULL, error) : NULL;
}

struct audio_source *recording_open_memory(const char *name, const uint8_t *data, size_t size,
                                           struct tape_error *error) {
    struct byte_stream *input = byte_stream_open_memory(name, data, size, error);
    return input ? recording_open_stream(input, NULL, error) : NULL;
}

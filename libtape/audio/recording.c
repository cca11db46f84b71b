#include "libtape/audio/recording.h"

#include "libtape/audio/reader.h"
#include "libtape/audio/signature.h"
#include "libtape/audio/unpack.h"

#include <string.h>

_Static_assert((int)RECORDING_SIGNATURE_SIZE >= (int)SIGNATURE_SIZE, "audio needs this much");

/* An image may stop dead on its last bit, which a listener needs a moment more to hear. */
#define CLOSING_SILENCE_SECONDS 0.25

static bool is_image(const uint8_t *start, size_t size) {
    return uef_recognise(start, size) || csw_recognise(start, size);
}

bool recording_recognise(const uint8_t *start, size_t size) {
    return signature_identify(start, size) || is_image(start, size);
}

static bool read_whole(struct byte_stream *input, struct bytes *content, struct tape_error *error) {
    return byte_stream_read_all(input, content, IMAGE_LIMIT, error) &&
           (content->size <= IMAGE_LIMIT ||
            tape_fail(error, "%s: is larger than %d MiB, the limit for a tape image", input->name,
                      IMAGE_LIMIT_MIB));
}

static struct audio_source *open_image(struct byte_stream *input, const struct synth_options *sound,
                                       struct tape_error *error) {
    struct bytes content = {0};
    struct image image = {.name = input->name};
    const bool is_read = read_whole(input, &content, error) &&
                         (csw_recognise(content.data, content.size)
                              ? csw_read(&image, content.data, content.size, error)
                              : uef_read(&image, content.data, content.size, error));
    bytes_free(&content);
    if (!is_read) {
        pulses_free(&image.pulses);
        return NULL;
    }
    pulses_add_silence(&image.pulses, CLOSING_SILENCE_SECONDS);
    struct audio_source *source = synth_adopt(&image.pulses, sound, error);
    if (source && image.repair)
        snprintf(source->note, sizeof source->note, "%s", image.repair);
    return source;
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
    if (is_image(start, size))
        source = open_image(input, sound, error);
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

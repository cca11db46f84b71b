/* The encoder of microtan/tape.h. */
#include <stdlib.h>

#include "libtape/api/public_error.h"
#include "libtape/audio/synth.h"
#include "libtape/audio/writer.h"
#include "libtape/formats/registry.h"

enum { LOWEST_RATE = 8000, HIGHEST_RATE = 192000 };
static const double closing_silence_seconds = 1;

struct microtan_encoder {
    struct format format;
    uint32_t rate;
    struct pulses pulses;
    struct audio_source *sound; /* NULL until some is taken */
};

static bool set_up(struct microtan_encoder *encoder, const char *format, uint32_t rate,
                   struct tape_error *error) {
    if (!encoder)
        return tape_fail_memory(error);
    if (rate < LOWEST_RATE || rate > HIGHEST_RATE)
        return tape_fail(error, "the sample rate must be from %d to %d", LOWEST_RATE, HIGHEST_RATE);
    encoder->rate = rate;
    if (!registry_find(format ? format : "", &encoder->format, error))
        return false;
    return !encoder->format.listener ||
           tape_fail(error, "%s needs a loader on the tape; use the microtan program", format);
}

struct microtan_encoder *microtan_encoder_new(const char *format, uint32_t rate,
                                              struct microtan_tape_error *error) {
    struct microtan_encoder *encoder = calloc(1, sizeof *encoder);
    struct tape_error cause;
    if (public_result(set_up(encoder, format, rate, &cause), &cause, error))
        return encoder;
    free(encoder);
    return NULL;
}

static bool add(struct microtan_encoder *encoder, const char *name, struct record record,
                struct tape_error *error) {
    const struct format *format = &encoder->format;
    if (encoder->sound)
        return tape_fail(error, "a file cannot be added once the sound has been taken");
    if (format->make_name && !format->make_name(name ? name : "", false, &record.name, error))
        return false;
    return format_write(format, &record, NULL, &encoder->pulses, error);
}

bool microtan_encoder_add(struct microtan_encoder *encoder, const char *name, uint32_t start,
                          const uint8_t *data, size_t size, struct microtan_tape_error *error) {
    const struct record record = {.start = start, .exec = start, .data = data, .size = size};
    struct tape_error cause;
    return public_result(add(encoder, name, record, &cause), &cause, error);
}

static bool start_sound(struct microtan_encoder *encoder, struct tape_error *error) {
    if (encoder->sound)
        return true;
    if (encoder->pulses.count == 0)
        return tape_fail(error, "the tape is empty; add a file first");
    pulses_add_silence(&encoder->pulses, closing_silence_seconds);
    if (encoder->pulses.failed)
        return tape_fail_memory(error);
    encoder->sound =
        synth_open(&encoder->pulses, &(struct synth_options){.rate = encoder->rate}, error);
    return encoder->sound != NULL;
}

bool microtan_encoder_read(struct microtan_encoder *encoder, float *samples, size_t capacity,
                           size_t *count, struct microtan_tape_error *error) {
    struct tape_error cause;
    *count = 0;
    return public_result(start_sound(encoder, &cause) &&
                             audio_source_read(encoder->sound, samples, capacity, count, &cause),
                         &cause, error);
}

bool microtan_encoder_save(struct microtan_encoder *encoder, const char *path,
                           struct microtan_tape_error *error) {
    const struct output_policy replace = {.force = true};
    struct tape_error cause;
    return public_result(start_sound(encoder, &cause) &&
                             audio_save(encoder->sound, path, 0, &replace, &cause),
                         &cause, error);
}

void microtan_encoder_free(struct microtan_encoder *encoder) {
    if (!encoder)
        return;
    audio_source_close(encoder->sound);
    pulses_free(&encoder->pulses);
    free(encoder);
}

/* The decoder of microtan/tape.h. */
#include "libtape/recover/decoder.h"

#include <stdlib.h>

#include "libtape/api/public_error.h"
#include "libtape/audio/recording.h"
#include "libtape/base/safe_text.h"
#include "libtape/formats/registry.h"

enum { CHUNK_FRAMES = 1024 };

struct published_file {
    struct microtan_file file;
    char name[SAFE_TEXT_SIZE(RECORD_NAME_MAX)];
    bool *doubtful;
};

struct microtan_decoder {
    struct decoder *inner;
    uint32_t rate, channels; /* of the recording that is being read; 0 between recordings */
    bool is_finished;
    struct published_file *files;
    size_t file_count;
};

static bool set_up(struct microtan_decoder *decoder, const char *name, struct tape_error *error) {
    if (!decoder)
        return tape_fail_memory(error);
    struct format format;
    if (name && !registry_find(name, &format, error))
        return false;
    decoder->inner = decoder_new(&(struct decoder_options){.format = name ? &format : NULL}, error);
    return decoder->inner != NULL;
}

struct microtan_decoder *microtan_decoder_new(const char *format,
                                              struct microtan_tape_error *error) {
    struct microtan_decoder *decoder = calloc(1, sizeof *decoder);
    struct tape_error cause;
    if (public_result(set_up(decoder, format, &cause), &cause, error))
        return decoder;
    free(decoder);
    return NULL;
}

static bool end_recording(struct microtan_decoder *decoder, struct tape_error *error) {
    if (decoder->is_finished)
        return tape_fail(error, "the decoder has finished, and takes no more");
    const bool was_reading = decoder->rate != 0;
    decoder->rate = decoder->channels = 0;
    return !was_reading || decoder_end_recording(decoder->inner, error);
}

static bool feed(struct microtan_decoder *decoder, const float *samples, size_t frames,
                 uint32_t rate, uint32_t channels, struct tape_error *error) {
    if (decoder->rate == 0 || rate != decoder->rate || channels != decoder->channels) {
        if (!end_recording(decoder, error) ||
            !decoder_begin_recording(decoder->inner, rate, channels, error))
            return false;
        decoder->rate = rate;
        decoder->channels = channels;
    }
    return decoder_feed(decoder->inner, samples, frames, error);
}

bool microtan_decoder_add_samples(struct microtan_decoder *decoder, const float *samples,
                                  size_t frames, uint32_t rate, uint32_t channels,
                                  struct microtan_tape_error *error) {
    struct tape_error cause;
    return public_result(feed(decoder, samples, frames, rate, channels, &cause), &cause, error);
}

static bool feed_source(struct microtan_decoder *decoder, struct audio_source *source,
                        struct tape_error *error) {
    float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    for (size_t count = CHUNK_FRAMES; count == CHUNK_FRAMES;)
        if (!audio_source_read(source, samples, CHUNK_FRAMES, &count, error) ||
            !feed(decoder, samples, count, source->rate, source->channels, error))
            return false;
    return true;
}

bool microtan_decoder_add_recording(struct microtan_decoder *decoder, const char *path,
                                    struct microtan_tape_error *error) {
    struct tape_error cause;
    struct audio_source *source = recording_open(path, &cause);
    const bool was_read = source && end_recording(decoder, &cause) &&
                          feed_source(decoder, source, &cause) && end_recording(decoder, &cause);
    audio_source_close(source);
    return public_result(was_read, &cause, error);
}

static bool publish(const struct recovered_file *file, struct published_file *published) {
    static const enum microtan_file_status statuses[] = {
        [RECOVERED_OK] = MICROTAN_FILE_OK,
        [RECOVERED_REPAIRED] = MICROTAN_FILE_REPAIRED,
        [RECOVERED_DAMAGED] = MICROTAN_FILE_DAMAGED,
    };
    const struct record *record = &file->record;
    published->doubtful = calloc(record->size + 1, sizeof(bool));
    if (!published->doubtful)
        return false;
    for (size_t i = 0; i < file->doubtful_count; i++)
        for (size_t at = file->doubtful[i].first; at <= file->doubtful[i].last; at++)
            published->doubtful[at] = true;

    published->file = (struct microtan_file){
        .format = file->format->name,
        .name = safe_text_escape(published->name, sizeof published->name, record->name.bytes,
                                 record->name.length),
        .status = statuses[file->status],
        .has_address = file->has_address,
        .start = record->start,
        .data = record->data,
        .doubtful = published->doubtful,
        .size = record->size,
        .seconds = file->takes[0].place.seconds,
    };
    return true;
}

static bool finish(struct microtan_decoder *decoder, struct tape_error *error) {
    if (!end_recording(decoder, error))
        return false;
    decoder->is_finished = true;
    const struct recovered_tape *tape = decoder_finish(decoder->inner, error);
    if (!tape)
        return false;
    decoder->files = calloc(tape->file_count + 1, sizeof *decoder->files);
    if (!decoder->files)
        return tape_fail_memory(error);
    for (; decoder->file_count < tape->file_count; decoder->file_count++)
        if (!publish(&tape->files[decoder->file_count], &decoder->files[decoder->file_count]))
            return tape_fail_memory(error);
    return true;
}

bool microtan_decoder_finish(struct microtan_decoder *decoder, struct microtan_tape_error *error) {
    struct tape_error cause;
    return public_result(finish(decoder, &cause), &cause, error);
}

const struct microtan_file *microtan_decoder_file(const struct microtan_decoder *decoder,
                                                  size_t index) {
    return index < decoder->file_count ? &decoder->files[index].file : NULL;
}

void microtan_decoder_free(struct microtan_decoder *decoder) {
    if (!decoder)
        return;
    for (size_t i = 0; i < decoder->file_count; i++)
        free(decoder->files[i].doubtful);
    free(decoder->files);
    decoder_free(decoder->inner);
    free(decoder);
}

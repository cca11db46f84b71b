/* The decoder of microtan/tape.h. */
#include "libtape/recover/decoder.h"

#include <stdlib.h>

#include "libtape/api/public.h"
#include "libtape/audio/recording.h"
#include "libtape/base/output_file.h"
#include "libtape/formats/registry.h"
#include "libtape/master/master.h"
#include "libtape/program/file.h"

enum { CHUNK_FRAMES = 1024 };

struct microtan_decoder {
    struct format format; /* with no name, to find every one */
    microtan_file_callback *on_file;
    void *context;
    struct decoder *inner;   /* NULL until the first input */
    uint32_t rate, channels; /* of the recording that is being read; 0 between recordings */
    bool is_finished;
    struct published_file *files;
    size_t file_count;
};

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

    published->format = file->format;
    published->record = *record;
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
        .has_entry = file->has_exec,
        .entry = file->has_exec ? record->exec : 0,
        .is_basic = format_holds_basic(file->format, record),
    };
    return true;
}

static void announce(void *context, const struct recovered_file *file) {
    const struct microtan_decoder *decoder = context;
    struct published_file published;
    if (publish(file, &published))
        decoder->on_file(decoder->context, &published.file);
    free(published.doubtful);
}

struct microtan_decoder *microtan_decoder_new(const char *format,
                                              struct microtan_tape_error *error) {
    struct microtan_decoder *decoder = calloc(1, sizeof *decoder);
    struct tape_error cause;
    const bool is_made = decoder ? !format || registry_find(format, &decoder->format, &cause)
                                 : tape_fail_memory(&cause);
    if (public_result(is_made, &cause, error))
        return decoder;
    free(decoder);
    return NULL;
}

bool microtan_decoder_on_file(struct microtan_decoder *decoder, microtan_file_callback *on_file,
                              void *context, struct microtan_tape_error *error) {
    struct tape_error cause;
    if (decoder->inner)
        return public_result(tape_fail(&cause, "the callback must be set before any input"), &cause,
                             error);
    decoder->on_file = on_file;
    decoder->context = context;
    return true;
}

/* Every input, and the finish, starts with this. */
static bool end_recording(struct microtan_decoder *decoder, struct tape_error *error) {
    if (decoder->is_finished)
        return tape_fail(error, "the decoder has finished, and takes no more");
    if (!decoder->inner) {
        const struct decoder_options options = {.format = decoder->format.name[0] ? &decoder->format
                                                                                  : NULL,
                                                .on_file = decoder->on_file ? announce : NULL,
                                                .context = decoder};
        decoder->inner = decoder_new(&options, error);
        return decoder->inner != NULL;
    }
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
    if (!feed(decoder, NULL, 0, source->rate, source->channels, error) ||
        (source->image && !decoder_feed_image(decoder->inner, source->image, error)))
        return false;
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

struct program *published_program(const struct published_file *file, struct tape_error *error) {
    struct program *program = calloc(1, sizeof *program);
    if (!program)
        tape_fail_memory(error);
    else if (file->file.status == MICROTAN_FILE_DAMAGED)
        tape_fail(error, "the file is damaged, and a fresh checksum would pass it off as good");
    else if (!file->file.has_address ||
             !program_add_record(program, file->format, &file->record, file->file.has_entry))
        tape_fail(error, "the file is not a program that fits in memory");
    else
        return program;
    free(program);
    return NULL;
}

bool microtan_file_save(const struct microtan_file *file, const char *path,
                        struct microtan_tape_error *error) {
    const struct program_format *type = program_format_for_path(path);
    struct tape_error cause;
    if (!type || !type->write)
        return public_result(
            tape_fail(&cause, "%s: name a type of program file, such as .hex or .bin", path),
            &cause, error);
    struct program *program = published_program((const struct published_file *)file, &cause);
    struct bytes content = {0};
    const bool is_saved = program && type->write(program, &content, &cause) &&
                          output_file_save(path, &(struct output_policy){.force = true},
                                           content.data, content.size, &cause);
    bytes_free(&content);
    free(program);
    return public_result(is_saved, &cause, error);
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

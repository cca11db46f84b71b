/* The encoder of microtan/tape.h: a face on libtape/master. */
#include <stdlib.h>
#include <string.h>

#include "libtape/api/public.h"
#include "libtape/audio/synth.h"
#include "libtape/audio/writer.h"
#include "libtape/formats/registry.h"
#include "libtape/master/master.h"
#include "libtape/program/file.h"

enum { LOWEST_RATE = 8000, HIGHEST_RATE = 192000 };

/* In the shortest half-cycle. With fewer, the tone is all but filtered away. */
#define FEWEST_SAMPLES 1.5

struct microtan_encoder {
    struct format format;
    uint32_t rate;
    struct master master;
    size_t newest; /* the first entry of what was added last */
    struct bytes description;
    struct audio_source *sound; /* NULL until some is taken */
};

const char *microtan_format_name(size_t index) {
    return index < registry_count() ? registry_format(index)->name : NULL;
}

static bool set_up(struct microtan_encoder *encoder, const char *format, uint32_t rate,
                   struct tape_error *error) {
    if (!encoder)
        return tape_fail_memory(error);
    if (rate < LOWEST_RATE || rate > HIGHEST_RATE)
        return tape_fail(error, "the sample rate must be from %d to %d", LOWEST_RATE, HIGHEST_RATE);
    encoder->rate = rate;
    encoder->master.format = &encoder->format;
    return registry_find(format ? format : "", &encoder->format, error);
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

static bool set_via(struct microtan_encoder *encoder, const char *name, struct tape_error *error) {
    const struct format *via = registry_named(name ? name : "");
    if (!encoder->format.via || encoder->master.count > 0)
        return tape_fail(error,
                         "only an empty tape in a format with a loader has a choice of carrier");
    if (!via || !format_is_carrier(via))
        return tape_fail(error, "'%s' cannot carry a loader", name ? name : "");
    encoder->master.via = via;
    return true;
}

bool microtan_encoder_set_via(struct microtan_encoder *encoder, const char *format,
                              struct microtan_tape_error *error) {
    struct tape_error cause;
    return public_result(set_via(encoder, format, &cause), &cause, error);
}

static bool is_open(const struct microtan_encoder *encoder, struct tape_error *error) {
    return !encoder->sound ||
           tape_fail(error, "a tape cannot be changed once its sound has been taken");
}

/* Ends a call that adds to the master, which held `count` entries before it. */
static bool end_adding(struct microtan_encoder *encoder, size_t count, bool is_added,
                       const struct tape_error *cause, struct microtan_tape_error *error) {
    if (is_added)
        encoder->newest = count;
    return public_result(is_added, cause, error);
}

bool microtan_encoder_add(struct microtan_encoder *encoder, const char *name, uint32_t start,
                          const uint8_t *data, size_t size, struct microtan_tape_error *error) {
    const struct record record = {.start = start, .exec = start, .data = data, .size = size};
    const struct master_input input = {.path = "the data", .name = name ? name : ""};
    const size_t count = encoder->master.count;
    struct tape_error cause;
    const bool is_added =
        is_open(encoder, &cause) && master_add_file(&encoder->master, record, input, &cause);
    return end_adding(encoder, count, is_added, &cause, error);
}

static bool add_program(struct master *master, const char *path, struct tape_error *error) {
    struct {
        struct program program;
        struct program_report report;
    } *work = calloc(1, sizeof *work);
    if (!work)
        return tape_fail_memory(error);
    struct bytes content = {0};
    bool is_well = bytes_read_file(&content, path, PROGRAM_FILE_LIMIT, error) &&
                   program_read(&(struct program_source){path, content.data, content.size},
                                &work->program, &work->report, error);
    if (is_well && work->program.is_snapshot)
        is_well = tape_fail(error, "%s: is a snapshot; use the microtan program", path);
    for (size_t i = 0; is_well && i < work->report.warning_count && i < PROGRAM_WARNINGS_KEPT; i++)
        bytes_printf(&master->warnings, "%s\n", work->report.warnings[i].message);
    is_well =
        is_well && master_add_program(master, &work->program, (struct master_input){path}, error);
    bytes_free(&content);
    free(work);
    return is_well;
}

bool microtan_encoder_add_program(struct microtan_encoder *encoder, const char *path,
                                  struct microtan_tape_error *error) {
    const size_t count = encoder->master.count;
    struct tape_error cause;
    const bool is_added = is_open(encoder, &cause) && add_program(&encoder->master, path, &cause);
    return end_adding(encoder, count, is_added, &cause, error);
}

/* In its own format a file keeps its header to the byte. In another it goes as a program. */
static bool add_recovered(struct master *master, const struct published_file *file,
                          struct tape_error *error) {
    if (file->file.status != MICROTAN_FILE_DAMAGED && !master->format->via &&
        strcmp(file->format->name, master->format->name) == 0) {
        master_add(master, (struct tape_entry){.format = master->format,
                                               .record = file->record,
                                               .exec_is_known = file->file.has_entry});
        return true;
    }
    struct program *program = published_program(file, error);
    const bool is_added =
        program && master_add_program(master, program, (struct master_input){file->name}, error);
    free(program);
    return is_added;
}

bool microtan_encoder_add_file(struct microtan_encoder *encoder, const struct microtan_file *file,
                               struct microtan_tape_error *error) {
    const size_t count = encoder->master.count;
    struct tape_error cause;
    const bool is_added =
        is_open(encoder, &cause) &&
        add_recovered(&encoder->master, (const struct published_file *)file, &cause);
    return end_adding(encoder, count, is_added, &cause, error);
}

static bool set_entry(struct microtan_encoder *encoder, uint32_t address, bool run,
                      struct tape_error *error) {
    const struct format *format = &encoder->format;
    if (encoder->master.count == 0)
        return tape_fail(error, "the tape is empty; add a file first");
    if (run && !format->can_start)
        return tape_fail(error, "a tape in %s cannot start a program", format->name);
    if ((uint64_t)address >> format->address_bits != 0)
        return tape_fail(error, "%X is no address in %s", address, format->name);
    for (size_t i = encoder->newest; i < encoder->master.count; i++) {
        struct tape_entry *entry = &encoder->master.entries[i];
        entry->record.exec = address;
        entry->exec_is_known = true;
        entry->starts_itself = run;
    }
    return true;
}

bool microtan_encoder_set_entry(struct microtan_encoder *encoder, uint32_t address, bool run,
                                struct microtan_tape_error *error) {
    struct tape_error cause;
    return public_result(is_open(encoder, &cause) && set_entry(encoder, address, run, &cause),
                         &cause, error);
}

static bool start_sound(struct microtan_encoder *encoder, struct tape_error *error) {
    if (encoder->sound)
        return true;
    if (encoder->master.count == 0)
        return tape_fail(error, "the tape is empty; add a file first");
    struct pulses pulses = {0};
    if (master_render(&encoder->master, &pulses, error) &&
        (encoder->rate * synth_shortest_half_cycle(&pulses) >= FEWEST_SAMPLES ||
         tape_fail(error, "%u samples a second are too few for %s", encoder->rate,
                   encoder->format.name)))
        encoder->sound =
            synth_adopt(&pulses, &(struct synth_options){.rate = encoder->rate}, error);
    pulses_free(&pulses);
    return encoder->sound != NULL;
}

const char *microtan_encoder_describe(struct microtan_encoder *encoder,
                                      struct microtan_tape_error *error) {
    struct bytes *text = &encoder->description;
    struct tape_error cause;
    if (!public_result(start_sound(encoder, &cause), &cause, error))
        return NULL;
    if (text->size == 0) {
        const struct bytes *warnings = &encoder->master.warnings;
        master_describe(&encoder->master, false, text);
        if (warnings->size > 0)
            bytes_printf(text, "\nWarnings:\n%s", (const char *)warnings->data);
    }
    return public_result(!text->failed || tape_fail_memory(&cause), &cause, error)
               ? (const char *)text->data
               : NULL;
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
    const struct format *imaged = registry_for_image_path(path);
    struct bytes image = {0};
    struct tape_error cause;
    const bool is_saved =
        start_sound(encoder, &cause) &&
        (imaged ? master_write_image(&encoder->master, imaged->image, &image, &cause) &&
                      output_file_save(path, &replace, image.data, image.size, &cause)
                : audio_save(encoder->sound, path, 0, &replace, &cause));
    bytes_free(&image);
    return public_result(is_saved, &cause, error);
}

void microtan_encoder_free(struct microtan_encoder *encoder) {
    if (!encoder)
        return;
    audio_source_close(encoder->sound);
    master_free(&encoder->master);
    bytes_free(&encoder->description);
    free(encoder);
}

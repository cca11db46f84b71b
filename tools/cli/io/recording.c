#include "tools/cli/io/recording.h"

#include "tools/cli/decode/scan.h"
#include "tools/cli/messages.h"

#include <string.h>

static bool have_one_name(const struct record *first, const struct record *second) {
    return first->name.length == second->name.length &&
           memcmp(first->name.bytes, second->name.bytes, first->name.length) == 0;
}

/* The top half of a BBC address only says which processor the file is for. */
static uint16_t start_of(const struct record *record) {
    return (uint16_t)record->start;
}

static enum cli_status refuse_several(const char *name, const struct recovered_tape *tape) {
    return cli_error(CLI_BAD_INPUT,
                     "%s: holds %zu files that are not parts of one program; choose one with "
                     "--file N, as `microtan decode` numbers them",
                     name, tape->file_count);
}

static enum cli_status add_file(const char *name, const struct recovered_tape *tape, size_t index,
                                struct program *program) {
    const struct recovered_file *file = &tape->files[index];
    const struct record *record = &file->record;
    uint16_t clash;
    if (file->status == RECOVERED_DAMAGED)
        return cli_error(CLI_FAILED,
                         "%s: file %zu is damaged; `microtan decode` shows where, saves the best "
                         "guess, and can mend it from a second recording",
                         name, index + 1);
    if (program_clashes(program, start_of(record), record->data, record->size, &clash))
        return refuse_several(name, tape);
    if (record->size == 0 || !program_put(program, start_of(record), record->data, record->size))
        return cli_error(CLI_BAD_INPUT,
                         "%s: file %zu, of %zu bytes at %04X, is not a program that fits in "
                         "memory; save it with `microtan decode`",
                         name, index + 1, record->size, start_of(record));
    if (file->status == RECOVERED_REPAIRED)
        cli_note("%s: file %zu needed repair", name, index + 1);

    program_set_tape_name(program, record->name.bytes, record->name.length);
    program->is_basic = program->is_basic && file->format->family == FAMILY_MICROTAN;
    program->has_entry = file->has_exec;
    program->entry = (uint16_t)record->exec;
    return CLI_OK;
}

static enum cli_status take_program(const char *name, const struct recovered_tape *tape,
                                    size_t number, struct program *program) {
    if (tape->file_count == 0)
        return cli_error(CLI_FAILED,
                         "%s: no file was found on this recording; `microtan decode` "
                         "may say why",
                         name);
    if (number > tape->file_count)
        return cli_error(CLI_BAD_INPUT, "%s: has no file %zu; the last is %zu", name, number,
                         tape->file_count);
    if (number > 0)
        return add_file(name, tape, number - 1, program);

    for (size_t i = 1; i < tape->file_count; i++)
        if (!have_one_name(&tape->files[0].record, &tape->files[i].record))
            return refuse_several(name, tape);
    enum cli_status status = CLI_OK;
    for (size_t i = 0; status == CLI_OK && i < tape->file_count; i++)
        status = add_file(name, tape, i, program);
    if (status == CLI_OK && tape->file_count > 1)
        cli_note("%s: its %zu records are taken as one program; --file N takes one alone", name,
                 tape->file_count);
    return status;
}

enum cli_status recording_to_program(struct byte_stream *stream, long file,
                                     struct program *program) {
    struct tape_error error;
    struct scan scan;
    memset(program, 0, sizeof *program);
    const enum cli_status status =
        scan_stream(&scan, stream, &(struct scan_options){0}, &error)
            ? take_program(scan_name(&scan, 0), scan.tape, (size_t)file, program)
            : cli_refuse(&error);
    scan_free(&scan);
    return status;
}

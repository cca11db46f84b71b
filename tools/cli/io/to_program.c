#include "tools/cli/io/to_program.h"

#include "libtape/formats/microtan/microtan.h"
#include "tools/cli/messages.h"
#include "tools/jobs/master/naming.h"

#include <string.h>

static bool set_speed(const struct format *format, struct program *program,
                      struct tape_error *error) {
    if (!format->name[0])
        return true;
    program->is_cuts = strcmp(format->name, format_xbug_cuts.name) == 0;
    return program->is_cuts || strcmp(format->name, format_xbug_fast.name) == 0 ||
           tape_fail(error, "a .t65 cannot hold %s; use xbug-fast or xbug-cuts", format->name);
}

/* The name is the one that `encode` would give the same input. */
static bool set_name(const char *given, const char *path, struct program *program,
                     struct tape_error *error) {
    struct record_name name = naming_choose(&format_xbug_fast, program->name, path,
                                            program->is_basic, &(struct master){0});
    if (given && !format_xbug_fast.make_name(given, program->is_basic, &name, error))
        return false;
    program_set_tape_name(program, name.bytes, name.length);
    return true;
}

static bool apply(const struct program_changes *changes, const struct output_request *output,
                  struct program *program, struct tape_error *error) {
    const struct program_segment span = program_span(program);
    if (changes->range.given)
        program_crop(program, changes->range.first, changes->range.last);
    if (program_size(program) == 0)
        return tape_fail(error, "%s: has no byte in the range %04X-%04X; it lies in %04X-%04X",
                         output->inputs[0], changes->range.first, changes->range.last, span.start,
                         span.end);
    if (changes->fill.given)
        program_fill_gaps(program, changes->fill.value);
    if (changes->entry.given) {
        program->has_entry = true;
        program->entry = changes->entry.value;
    }
    const bool needs_name = changes->name || output->to == &program_format_t65;
    return set_speed(&changes->format, program, error) &&
           (!needs_name || set_name(changes->name, output->inputs[0], program, error));
}

enum cli_status to_program(struct input *input, const struct program_changes *changes,
                           const struct output_request *output) {
    struct program program;
    const enum cli_status status = input_read(input, &program);
    if (status != CLI_OK)
        return status;
    struct tape_error error;
    if (!apply(changes, output, &program, &error) || !output_save(output, &program, &error))
        return cli_refuse(&error);
    output_announce(output, &program);
    return CLI_OK;
}

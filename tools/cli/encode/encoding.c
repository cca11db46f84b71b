#include "tools/cli/encode/encoding.h"

#include "libtape/formats/acorn/inf.h"
#include "libtape/formats/microtan/microtan.h"
#include "tools/cli/encode/memory_check.h"
#include "tools/cli/messages.h"
#include "tools/jobs/master/naming.h"

#include <stdlib.h>
#include <unistd.h>

static enum cli_status start(struct encoding *encoding, const struct encode_options *options,
                             size_t input_count) {
    *encoding = (struct encoding){
        .options = options,
        .input_count = input_count,
        .master = {.leader_seconds = options->leader_seconds,
                   .speed = (double)options->clock_hz / MICROTAN_CLOCK_HZ,
                   .via = encode_first_format(options)},
        .contents = calloc(input_count, sizeof *encoding->contents),
        .programs = calloc(input_count, sizeof *encoding->programs),
    };
    struct tape_error error;
    const bool started = encoding->contents && encoding->programs
                             ? encode_check_options(options, input_count, &error)
                             : tape_fail_memory(&error);
    return started ? CLI_OK : cli_refuse(&error);
}

void encoding_free(struct encoding *encoding) {
    for (size_t i = 0; i < encoding->count; i++)
        bytes_free(&encoding->contents[i]);
    free(encoding->contents);
    free(encoding->programs);
    master_free(&encoding->master);
}

/* Each of the following works on the newest input. */

static const char *given_name(const struct encoding *encoding) {
    const struct cli_list *names = &encoding->options->names;
    return names->count == 0 ? NULL : names->items[names->count == 1 ? 0 : encoding->count - 1];
}

static bool name_program(const struct encoding *encoding, const char *path,
                         const struct program *program, struct record_name *name,
                         struct tape_error *error) {
    const struct format *format = encode_first_format(encoding->options);

    if (!format->make_name)
        return true;
    if (given_name(encoding))
        return format->make_name(given_name(encoding), program->is_basic, name, error);
    *name = naming_choose(format, program->name, path, program->is_basic, &encoding->master);
    return true;
}

static void warn_of_program(const struct encoding *encoding, const char *path,
                            const struct program *program) {
    const struct format *format = encode_format(encoding->options);
    if (format->family != FAMILY_MICROTAN)
        return;
    memory_check_warn(path, program, format, encoding->options->ram_size);
    if (program->is_basic && !format->make_name)
        cli_warning("%s: BASIC's LOAD cannot read %s; use --format xbug-fast or xbug-cuts", path,
                    format->name);
}

static bool add_segments(struct encoding *encoding, const char *path, const struct program *program,
                         struct tape_error *error) {
    const struct encode_options *options = encoding->options;
    struct master_entry entry = {.format = encode_format(options)};
    const size_t count = program_segment_count(program);
    if (program->is_basic && entry.format->family != FAMILY_MICROTAN)
        return tape_fail(error,
                         "%s: was read as Microtan BASIC, which only a Microtan runs; add "
                         "--from bin and --at to write the file as it stands",
                         path);
    if (program->is_basic && entry.format->listener)
        return tape_fail(error,
                         "%s: BASIC must be loaded by its own LOAD command; use --format "
                         "xbug-fast",
                         path);
    if (encoding->master.count + count > ENCODING_MOST_RECORDS)
        return tape_fail(error,
                         "%s: is in %zu pieces, and a tape takes at most %d records; fill "
                         "the gaps with `microtan convert --fill`",
                         path, count, ENCODING_MOST_RECORDS);
    if (!name_program(encoding, path, program, &entry.record.name, error))
        return false;
    entry.record.exec = program->has_entry ? program->entry : program_span(program).start;
    entry.exec_is_known = program->has_entry;
    entry.starts_itself = options->run && encoding->count == encoding->input_count;
    for (struct program_segment segment = {0}; program_next_segment(program, &segment);) {
        entry.record.start = segment.start;
        entry.record.data = segment.data;
        entry.record.size = segment.size;
        master_add(&encoding->master, entry);
        entry.continues = true;
    }
    return true;
}

static enum cli_status add_program(struct encoding *encoding, const char *path,
                                   struct input *input) {
    struct program *program = &encoding->programs[encoding->count - 1];
    const enum cli_status status = input_read(input, program);
    if (status != CLI_OK)
        return status;
    input_fit_for_loading(path, program);
    if (encoding->options->entry.given) {
        program->has_entry = true;
        program->entry = encoding->options->entry.value;
    }
    struct tape_error error;
    if (!add_segments(encoding, path, program, &error))
        return cli_refuse(&error);
    warn_of_program(encoding, path, program);
    return CLI_OK;
}

static bool add_whole_file(struct encoding *encoding, struct byte_stream *stream,
                           struct record record, struct tape_error *error) {
    struct bytes *content = &encoding->contents[encoding->count - 1];
    if (!byte_stream_read_all(stream, content, ENCODING_RAW_LIMIT_KIB << 10, error))
        return false;
    if (content->size > ENCODING_RAW_LIMIT_KIB << 10)
        return tape_fail(error,
                         "%s: is larger than %d KiB, the limit for one file on a tape; "
                         "split it",
                         stream->name, ENCODING_RAW_LIMIT_KIB);
    if (content->size == 0 && encode_format(encoding->options)->layout.block_size == 0)
        return tape_fail(error, "%s: the file is empty", stream->name);
    record.data = content->data;
    record.size = content->size;
    master_add(&encoding->master,
               (struct master_entry){.format = encode_format(encoding->options), .record = record});
    return true;
}

static bool find_inf(const char *path, char *inf_path, size_t size) {
    snprintf(inf_path, size, "%s.inf", path);
    if (access(inf_path, F_OK) != 0)
        snprintf(inf_path, size, "%s.INF", path);
    return access(inf_path, F_OK) == 0;
}

static bool read_inf(const struct encoding *encoding, const char *path, struct record *record,
                     struct tape_error *error) {
    struct bytes text = {0};
    const bool is_read = bytes_read_file(&text, path, INF_LIMIT, error) &&
                         inf_read(path, text.data, text.size, record, error);
    bytes_free(&text);
    if (encoding->options->entry.given)
        record->exec = encoding->options->entry.value;
    return is_read && (!given_name(encoding) ||
                       encode_format(encoding->options)
                           ->make_name(given_name(encoding), false, &record->name, error));
}

static enum cli_status add_input(struct encoding *encoding, const char *path, struct input *input) {
    const struct format *format = encode_format(encoding->options);
    char inf_path[PATH_MAX + sizeof ".inf"];
    const bool has_inf = format->family == FAMILY_ACORN && !input->options.at.given &&
                         find_inf(path, inf_path, sizeof inf_path);
    if (format->family != FAMILY_OTHER && !has_inf)
        return add_program(encoding, path, input);

    struct tape_error error;
    struct record record = {0};
    const bool added = (!has_inf || read_inf(encoding, inf_path, &record, &error)) &&
                       add_whole_file(encoding, input->stream, record, &error);
    byte_stream_close(input->stream);
    return added ? CLI_OK : cli_refuse(&error);
}

enum cli_status encoding_read(struct encoding *encoding, const struct encode_options *options,
                              const struct cli_call *call,
                              const struct input_options *input_options, struct input *first) {
    enum cli_status status = start(encoding, options, call->operand_count);
    encoding->name = call->operand_count == 1 ? call->operands[0] : NULL;
    if (status != CLI_OK && first)
        byte_stream_close(first->stream);
    for (size_t i = 0; status == CLI_OK && i < call->operand_count; i++) {
        struct tape_error error;
        struct input input;
        if (i == 0 && first)
            input = *first;
        else if (!input_open(call->operands[i], input_options, &input, &error))
            return cli_refuse(&error);
        input.options.several = call->operand_count > 1;
        encoding->count++;
        status = add_input(encoding, call->operands[i], &input);
    }
    return status;
}

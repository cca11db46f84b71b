#include "tools/cli/io/input.h"

#include "libtape/audio/byte_stream.h"
#include "libtape/audio/recording.h"
#include "libtape/audio/signature.h"
#include "libtape/base/address.h"
#include "libtape/base/safe_text.h"
#include "libtape/program/program.h"
#include "tools/cli/command.h"
#include "tools/cli/decode/scan.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/program_type.h"
#include "tools/jobs/load/from_tape.h"

#include <string.h>
#include <unistd.h>

/* Decodes the stream, and closes it. */
static enum cli_status recording_to_program(const struct input *input, struct program *program) {
    struct tape_error error;
    struct scan scan;
    memset(program, 0, sizeof *program);
    enum take_outcome outcome = TAKE_UNSUITABLE;
    if (scan_stream(&scan, input->stream, &(struct scan_options){0}, &error)) {
        const struct take_request request = {scan_name(&scan, 0), (size_t)input->options.file,
                                             input->doubtful, &cli_remarks};
        outcome = take_program(scan.tape, &request, program, &error);
    }
    scan_free(&scan);
    if (outcome == TAKE_DONE)
        return CLI_OK;
    return cli_error(outcome == TAKE_DAMAGED ? CLI_FAILED : CLI_BAD_INPUT, "%s", error.message);
}

static const struct cli_option options_table[] = {
    {"at", 0, CLI_ADDRESS, CLI_FIELD(struct input_options, at), .value = "ADDR",
     .help = "where a raw binary goes, in hex; FILE@ADDR says the same of one file"},
    {"from", 0, CLI_CUSTOM, CLI_FIELD(struct input_options, from), .value = "TYPE",
     .help = "read the input as this type of file, such as bin, hex or bas (default: tell from "
             "its content)",
     .parse = format_option_parse},
    {"file", 0, CLI_INTEGER, CLI_FIELD(struct input_options, file), .value = "N",
     .help = "of a recording or a disk that holds several files, take the Nth", .minimum = 1,
     .maximum = 9999},
    {0},
};

const struct cli_group input_option_group = {.title = "Input", .options = options_table};

/* The "@" of FILE@ADDR, or NULL. A file that really has such a name wins. */
static const char *find_address(const char *path, uint32_t *address) {
    const char *sign = strrchr(path, '@');
    const bool found = sign && sign != path && access(path, F_OK) != 0 &&
                       address_parse(sign + 1, UINT16_MAX, address, NULL);
    return found ? sign : NULL;
}

const char *input_file_name(const char *path, char *buffer, size_t size) {
    uint32_t address;
    const char *sign = find_address(path, &address);
    if (!sign)
        return path;
    snprintf(buffer, size, "%.*s", (int)(sign - path), path);
    return buffer;
}

static bool is_recording(struct byte_stream *stream, const struct input_options *options) {
    const bool said_to_be_raw =
        options->at.given && program_format_for_path(stream->name) == &program_format_binary;
    if (options->from || options->is_raw || said_to_be_raw)
        return false;
    uint8_t start[RECORDING_SIGNATURE_SIZE];
    return recording_recognise(start, byte_stream_peek(stream, 0, start, sizeof start));
}

bool input_open(const char *path, const struct input_options *options, struct input *input,
                struct tape_error *error) {
    *input = (struct input){.options = *options};
    uint32_t address;
    if (find_address(path, &address)) {
        input->options.at = (struct cli_address){.given = true, .value = (uint16_t)address};
        input->options.is_raw = true;
    }
    char file[PATH_MAX];
    input->stream = byte_stream_open(input_file_name(path, file, sizeof file), error);
    input->is_recording = input->stream && is_recording(input->stream, &input->options);
    return input->stream != NULL;
}

bool input_is_sound(const struct input *input) {
    uint8_t start[SIGNATURE_SIZE];
    return input->is_recording &&
           signature_identify(start, byte_stream_peek(input->stream, 0, start, sizeof start));
}

static void print_report(const char *name, const struct program_report *report) {
    for (size_t i = 0; i < report->fault_count && i < PROGRAM_WARNINGS_KEPT; i++)
        cli_error(CLI_BAD_INPUT, "%s", report->faults[i].message);
    if (report->fault_count > PROGRAM_WARNINGS_KEPT)
        cli_error(CLI_BAD_INPUT, "%s: and %zu more", name,
                  report->fault_count - PROGRAM_WARNINGS_KEPT);
    for (size_t i = 0; i < report->warning_count && i < PROGRAM_WARNINGS_KEPT; i++)
        cli_warning("%s", report->warnings[i].message);
    if (report->warning_count > PROGRAM_WARNINGS_KEPT)
        cli_warning("%s: and %zu more", name, report->warning_count - PROGRAM_WARNINGS_KEPT);
}

/* Lists a disk's files, so that the user can choose one. `program` is scratch space. */
static void print_directory(struct program_source source, size_t count, struct program *program) {
    for (source.file = 1; source.file <= count; source.file++) {
        struct program_report report;
        const bool read = program_read(&source, program, &report, NULL);
        const struct program_segment span = program_span(program);
        char name[SAFE_TEXT_SIZE(PROGRAM_NAME_SIZE)], entry[16] = "";
        safe_text_escape(name, sizeof name, (const uint8_t *)program->name, strlen(program->name));
        if (program->has_entry)
            snprintf(entry, sizeof entry, "  entry %04X", program->entry);
        if (read)
            cli_note("%4zu  %-10s  %04X-%04X%s", source.file, name, span.start, span.end, entry);
        else
            cli_note("%4zu  %-10s  damaged, or not a program", source.file, name);
    }
}

enum cli_status input_read_source(const struct program_source *source, bool is_one_of_several,
                                  struct program *program) {
    struct tape_error error;
    struct program_report report;
    const bool read = program_read(source, program, &report, &error);
    const enum cli_status status = read ? CLI_OK : cli_refuse(&error);
    print_report(source->name, &report);

    struct program_directory directory;
    const bool is_disk = program_list(source, &directory);
    if (!read && is_disk && (source->file == 0 || source->file > directory.count))
        print_directory(*source, directory.count, program);
    if (read && !is_disk && source->file > 1 && !is_one_of_several)
        return cli_error(CLI_BAD_INPUT,
                         "%s: is one program, not a recording or a disk; leave out --file",
                         source->name);
    return status;
}

struct program_source input_source(const struct input *input, const struct bytes *content) {
    const struct input_options *options = &input->options;
    return (struct program_source){.name = input->stream->name,
                                   .data = content->data,
                                   .size = content->size,
                                   .format = options->from,
                                   .has_at = options->at.given,
                                   .at = options->at.value,
                                   .is_raw = options->is_raw,
                                   .file = (size_t)options->file};
}

static enum cli_status read_program_file(struct input *input, struct program *program) {
    const struct input_options *options = &input->options;
    struct tape_error error;
    struct bytes content = {0};
    const bool read = byte_stream_read_all(input->stream, &content, PROGRAM_FILE_LIMIT, &error);
    const struct program_source source = input_source(input, &content);
    const enum cli_status status =
        read ? input_read_source(&source, options->several, program) : cli_refuse(&error);
    bytes_free(&content);
    byte_stream_close(input->stream);
    return status;
}

enum cli_status input_read(struct input *input, struct program *program) {
    const struct input_options *options = &input->options;
    char name[sizeof input->stream->name];
    snprintf(name, sizeof name, "%s", input->stream->name);

    const enum cli_status status = input->is_recording ? recording_to_program(input, program)
                                                       : read_program_file(input, program);
    input->stream = NULL;
    if (status != CLI_OK || (options->several && !options->is_raw))
        return status;

    const uint16_t start = program_span(program).start;
    if (options->at.given && options->at.value != start)
        return cli_error(CLI_BAD_INPUT,
                         "%s: has its own address, %04X, and --at cannot move a program; leave "
                         "out --at, or add --from bin if the file is a raw binary",
                         name, start);
    return CLI_OK;
}

enum cli_status input_load(const char *path, const struct input_options *options,
                           struct program *program) {
    struct tape_error error;
    struct input input;
    return input_open(path, options, &input, &error) ? input_read(&input, program)
                                                     : cli_refuse(&error);
}

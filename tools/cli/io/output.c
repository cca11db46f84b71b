#include "tools/cli/io/output.h"

#include "libtape/base/output_file.h"
#include "libtape/formats/registry.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/program_type.h"
#include "tools/jobs/analysis/disassembly.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool write_source(const struct program *program, const bool *doubtful, struct bytes *out,
                         struct tape_error *error) {
    struct disassembly *disassembly = disassembly_make(program, doubtful);
    if (!disassembly)
        return tape_fail_memory(error);
    disassembly_write_source(disassembly, out);
    free(disassembly);
    return !out->failed || tape_fail_memory(error);
}

/* This is not in libtape's table, as tracing the code takes the emulator. */
const struct program_format output_format_source = {
    .id = "s", .title = "ca65 source", .is_text = true};

static bool names_source(const char *name) {
    return strcasecmp(name, "s") == 0 || strcasecmp(name, "asm") == 0;
}

static const struct program_format *format_for_path(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && names_source(dot + 1) ? &output_format_source : program_format_for_path(path);
}

static bool can_write(const struct program_format *format) {
    return format && (format->write || format == &output_format_source);
}

static struct output_policy policy_of(const struct output_request *request) {
    return (struct output_policy){request->force, request->inputs, request->input_count};
}

static bool is_standard_output(const struct output_request *request) {
    return strcmp(request->path, "-") == 0;
}

const struct program_format *output_format(const struct output_request *request,
                                           struct tape_error *error) {
    const struct program_format *format = request->to;
    if (!format)
        format = is_standard_output(request) ? &program_format_intel_hex
                                             : format_for_path(request->path);
    if (!can_write(format)) {
        tape_fail(error,
                  "%s: its name does not say what to write; end it in one of %s, .s, or give --to",
                  request->path, format_option_extensions().text);
        return NULL;
    }
    const struct output_policy policy = policy_of(request);
    return output_file_check(request->path, &policy, error) ? format : NULL;
}

bool output_save(const struct output_request *request, const struct program *program,
                 struct tape_error *error) {
    const struct program_format *format = output_format(request, error);
    if (!format)
        return false;
    const char *name = is_standard_output(request) ? "standard output" : request->path;
    const struct output_policy policy = policy_of(request);
    struct bytes content = {0};
    const bool written = format->write ? format->write(program, &content, error)
                                       : write_source(program, request->doubtful, &content, error);
    const bool saved = (written || tape_fail(error, "%s: %s", name, error->message)) &&
                       output_file_save(request->path, &policy, content.data, content.size, error);
    bytes_free(&content);

    struct tape_error caveat;
    if (saved && format->caveat && format->caveat(program, &caveat))
        cli_warning("%s: %s", name, caveat.message);
    return saved;
}

void output_announce(const struct output_request *request, const struct program *program) {
    if (is_standard_output(request))
        return;
    const struct program_format *format =
        request->to ? request->to : format_for_path(request->path);
    const struct program_segment span = program_span(program);
    const size_t size = program_size(program), runs = program_segment_count(program);
    char gaps[32] = "", entry[32] = "";
    if (runs > 1)
        snprintf(gaps, sizeof gaps, " with %zu gap%s", runs - 1, runs == 2 ? "" : "s");
    if (program->has_entry)
        snprintf(entry, sizeof entry, ", entry point %04X", program->entry);
    cli_note("%s: %s, %zu byte%s at %04X-%04X%s%s", request->path, format->title, size,
             size == 1 ? "" : "s", span.start, span.end, gaps, entry);
}

bool output_is_tape(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && (strcasecmp(extension, ".wav") == 0 ||
                         strcasecmp(extension, ".flac") == 0 || registry_for_image_path(path));
}

bool output_parse_format(const char *text, void *field, struct tape_error *error) {
    const struct program_format **format = field;
    *format = names_source(text) ? &output_format_source : program_format_named(text);
    return can_write(*format) ||
           tape_fail(error,
                     "'%s' is not a type of program file that can be written; choose from %s, s",
                     text, format_option_ids(true).text);
}

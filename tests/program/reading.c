#include "tests/program/reading.h"

#include <string.h>

const struct reading *read_source(struct program_source source) {
    static struct reading reading;
    reading.succeeded = program_read(&source, &reading.program, &reading.report, &reading.error);
    return &reading;
}

const struct reading *read_text(const char *text) {
    return read_source((struct program_source){
        .name = "input", .data = (const uint8_t *)text, .size = strlen(text)});
}

struct bytes written_as(const char *format, const struct program *program) {
    struct bytes file = {0};
    struct tape_error error;
    assert_succeeds(program_format_named(format)->write(program, &file, &error), &error);
    return file;
}

static const char *kept(struct bytes *text) {
    const char *result = support_format("%s", (const char *)text->data);
    bytes_free(text);
    return result;
}

const char *outcome(const struct reading *reading) {
    struct bytes text = {0};
    if (!reading->succeeded) {
        bytes_printf(&text, "%s", reading->error.message);
        for (size_t i = 0; i < reading->report.fault_count && i < PROGRAM_WARNINGS_KEPT; i++)
            bytes_printf(&text, " & %s", reading->report.faults[i].message);
        return kept(&text);
    }
    bytes_printf(&text, "%s", reading->report.format->id);
    for (struct program_segment part = {0}; program_next_segment(&reading->program, &part);) {
        bytes_printf(&text, " %04X:", part.start);
        for (size_t i = 0; i < part.size; i++)
            bytes_printf(&text, "%02X", part.data[i]);
    }
    if (reading->program.has_entry)
        bytes_printf(&text, " G%X", reading->program.entry);
    for (size_t i = 0; i < reading->report.warning_count && i < PROGRAM_WARNINGS_KEPT; i++)
        bytes_printf(&text, " ! %s", reading->report.warnings[i].message);
    return kept(&text);
}

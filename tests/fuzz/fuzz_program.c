/* Reads the input as one format that it may not be, and as whatever it seems to be. A program that
 * comes out must then survive being written. The input's sum picks the formats. */
#include "tests/fuzz/fuzz.h"

#include "libtape/base/crc.h"
#include "libtape/program/file.h"

#include <stdlib.h>
#include <string.h>

static void require(bool condition) {
    if (!condition)
        abort();
}

static void write_and_read_back(const struct program *program,
                                const struct program_format *format) {
    struct bytes file = {0};
    struct tape_error error;
    /* A listing keeps the lines of a program, and not its links or their order. */
    if (format->write && format->write(program, &file, &error) && format != &program_format_basic &&
        format != &program_format_mtb) {
        const struct program_source source = {.name = "copy",
                                              .data = file.data,
                                              .size = file.size,
                                              .format = format->is_text ? NULL : format,
                                              .has_at = format == &program_format_binary,
                                              .at = program_span(program).start};
        struct program copy;
        struct program_report report;
        require(program_read(&source, &copy, &report, &error));
        require(report.format == format && report.warning_count == 0);
        for (struct program_segment part = {0}; program_next_segment(program, &part);)
            require(memcmp(copy.memory + part.start, part.data, part.size) == 0);
        require(format->caveat || memcmp(copy.present, program->present, sizeof copy.present) == 0);
    }
    bytes_free(&file);
}

/* A file's name is parsed too, for what `decode` puts in one. */
static void read_as_name(const uint8_t *data, size_t size) {
    char name[64] = "";
    if (size >= sizeof name)
        return;
    memcpy(name, data, size);
    const struct program_source source = {.name = name, .data = (const uint8_t *)"\xEA", .size = 1};
    struct program program;
    struct program_report report;
    if (program_read(&source, &program, &report, NULL))
        require(program_size(&program) == 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_as_name(data, size);
    struct program_source source = {.name = size % 3 ? "input" : "input.bin",
                                    .data = data,
                                    .size = size,
                                    .format = program_format_at(sum8(data, size) / 16),
                                    .at = 0x0401};
    struct program program;
    struct program_report report;
    struct tape_error error;
    if (source.format)
        program_read(&source, &program, &report, &error);

    source.format = NULL;
    source.has_at = size % 2;
    if (program_read(&source, &program, &report, &error)) {
        require(program_size(&program) > 0);
        const struct program_format *format = program_format_at(sum8(data, size) % 16);
        write_and_read_back(&program, format ? format : report.format);
    }
    return 0;
}

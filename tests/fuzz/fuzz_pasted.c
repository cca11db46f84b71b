/* Reads the input as a hex dump and as BASIC text. Messages quote it, so they must be harmless, and
 * BASIC that is taken must list and read back as the same program. */
#include "tests/fuzz/fuzz.h"

#include "libtape/program/basic.h"
#include "libtape/program/file.h"

#include <stdlib.h>
#include <string.h>

static void require_harmless(const struct tape_error *messages, size_t count) {
    for (size_t i = 0; i < count && i < PROGRAM_WARNINGS_KEPT; i++)
        for (const char *c = messages[i].message; *c; c++)
            if ((*c >= 0 && *c < ' ') || *c == 0x7F)
                abort();
}

static bool read_as(const struct program_format *format, const uint8_t *data, size_t size,
                    struct program *program) {
    static struct program_report report;
    const struct program_source source = {"input", data, size, format, size % 4 != 0, 0x0400};
    struct tape_error error = {""};
    const bool read = program_read(&source, program, &report, &error);
    require_harmless(&error, 1);
    require_harmless(report.warnings, report.warning_count);
    require_harmless(report.faults, report.fault_count);
    return read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct program program, copy;
    read_as(&program_format_dump, data, size, &program);
    if (!read_as(&program_format_basic, data, size, &program))
        return 0;
    const struct program_segment basic = basic_segment(&program);
    struct bytes text = {0};
    if (basic_program_size(basic.data, basic.size) != basic.size - 1 ||
        !basic_list(basic.data, basic.size, &text, NULL))
        abort();
    /* The first line may be taken for a title once it is sorted into place, but not in silence. */
    if (read_as(&program_format_basic, text.data, text.size, &copy) &&
        program_size(&copy) == basic.size &&
        memcmp(copy.memory, program.memory, sizeof copy.memory) != 0)
        abort();
    bytes_free(&text);
    return 0;
}

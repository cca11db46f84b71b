#include "tests/receiver/subject.h"

#include "libtape/program/basic.h"
#include "libtape/program/file.h"

struct subject subject_read(const char *name, const struct bytes *file) {
    static struct program program;
    static struct program_report report;
    struct tape_error error;
    const struct program_source source = {.name = name, .data = file->data, .size = file->size};
    assert_succeeds(program_read(&source, &program, &report, &error), &error);
    const struct program_segment basic = basic_segment(&program);
    const size_t size = basic_program_size(basic.data, basic.size);
    struct subject subject = {size > 0 ? BASIC_START : 0x0400};
    bytes_append(&subject.bytes, program.memory + subject.start, size > 0 ? size + 1 : 0x1C00);
    return subject;
}

struct subject subject_make_basic(void) {
    struct bytes text = {0};
    for (unsigned i = 1; i <= 60; i++)
        bytes_printf(&text, "%u PRINT \"ROOM %.*s\":X=X+%u\n", 10 * i, (int)(i * 7 % 19),
                     "WITH A DOOR TO THE WEST", i * i);
    const struct subject subject = subject_read("rooms.bas", &text);
    bytes_free(&text);
    return subject;
}

struct subject subject_make_code(uint32_t origin) {
    enum { ROUTINES = 120 };
    static const uint8_t loads[] = {0xA9, 0xA5, 0x85, 0xA2, 0x69, 0xC9};
    struct support_random random = {1};
    struct subject subject = {0x0400};
    uint32_t entry = origin;
    for (size_t i = 0; i < ROUTINES; i++) {
        const uint8_t call[] = {0x20, (uint8_t)entry, (uint8_t)(entry >> 8), 0x60};
        entry = origin + (uint32_t)subject.bytes.size;
        for (uint32_t left = 2 + support_random_below(&random, 6); left > 0; left--) {
            bytes_push(&subject.bytes, loads[support_random_below(&random, sizeof loads)]);
            bytes_push(&subject.bytes, (uint8_t)support_random_next(&random));
            if (support_random_below(&random, 3) == 0)
                bytes_push(&subject.bytes, 0xE8);
        }
        bytes_append(&subject.bytes, call, sizeof call);
    }
    return subject;
}

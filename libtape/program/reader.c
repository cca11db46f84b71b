#include "libtape/program/reader.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool reader_next_line(struct program_reader *reader) {
    if (text_next_line(&reader->text, &reader->line))
        return true;
    reader->line = (struct text_line){0};
    return false;
}

bool reader_any_line(const struct program_reader *reader, bool (*test)(const char *chars)) {
    for (struct text_line line = {0}; text_next_line(&reader->text, &line);)
        if (test(line.chars))
            return true;
    return false;
}

__attribute__((format(printf, 3, 0))) static void describe(const struct program_reader *reader,
                                                           struct tape_error *message,
                                                           const char *format, va_list arguments) {
    char what[sizeof message->message];
    vsnprintf(what, sizeof what, format, arguments);
    if (reader->line.number > 0)
        tape_fail(message, "%s: line %u: %s", reader->source->name, reader->line.number, what);
    else
        tape_fail(message, "%s: %s", reader->source->name, what);
}

bool reader_fail(const struct program_reader *reader, struct tape_error *error, const char *format,
                 ...) {
    va_list arguments;
    va_start(arguments, format);
    describe(reader, error, format, arguments);
    va_end(arguments);
    return false;
}

/* Counts one more fault, and returns the place for its message: NULL if no more are kept. */
static struct tape_error *next_fault(struct program_reader *reader) {
    if (!reader->has_fault) {
        reader->has_fault = true;
        return &reader->first_fault;
    }
    struct program_report *report = reader->report;
    const size_t index = report->fault_count++;
    return index < PROGRAM_WARNINGS_KEPT ? &report->faults[index] : NULL;
}

void reader_fault(struct program_reader *reader, const char *format, ...) {
    struct tape_error *fault = next_fault(reader);
    if (!fault)
        return;
    va_list arguments;
    va_start(arguments, format);
    describe(reader, fault, format, arguments);
    va_end(arguments);
}

void reader_warn(struct program_reader *reader, const char *format, ...) {
    struct program_report *report = reader->report;
    if (report->warning_count++ >= PROGRAM_WARNINGS_KEPT)
        return;
    va_list arguments;
    va_start(arguments, format);
    describe(reader, &report->warnings[report->warning_count - 1], format, arguments);
    va_end(arguments);
}

void reader_skip_line(struct program_reader *reader) {
    const char *chars = reader->line.chars;
    if (!text_is_comment(chars) && !text_is_decoration(chars))
        reader_warn(reader, "left out, as it holds no part of the program: %s",
                    reader_excerpt(chars).text);
}

struct excerpt reader_excerpt(const char *chars) {
    struct excerpt excerpt;
    const int room = (int)(sizeof excerpt.text - sizeof "'...'");
    snprintf(excerpt.text, sizeof excerpt.text, "'%.*s%s'", room, chars,
             strnlen(chars, sizeof excerpt.text) > (size_t)room ? "..." : "");
    for (char *c = excerpt.text; *c; c++)
        if (*c == TEXT_FOREIGN)
            *c = '?';
    return excerpt;
}

bool reader_store(struct program_reader *reader, uint64_t address, const uint8_t *data, size_t size,
                  struct tape_error *error) {
    if (size == 0)
        return true;
    if (address + size > PROGRAM_ADDRESS_SPACE)
        return reader_fail(reader, error,
                           "the bytes at %04" PRIX64 "-%04" PRIX64
                           " run past FFFF, where the 6502's memory ends; give a lower address",
                           address, address + size - 1);
    uint16_t clash;
    if (program_clashes(reader->program, (uint32_t)address, data, size, &clash))
        return reader_fail(reader, error,
                           "gives %02X for address %04X, which clashes with %02X on an earlier "
                           "line; remove the one that is wrong",
                           data[clash - address], clash, reader->program->memory[clash]);
    return program_put(reader->program, (uint32_t)address, data, size);
}

bool reader_store_or_fault(struct program_reader *reader, uint64_t address, const uint8_t *data,
                           size_t size) {
    struct tape_error error;
    if (reader_store(reader, address, data, size, &error))
        return true;
    tape_fail(next_fault(reader), "%s", error.message);
    return false;
}

bool reader_set_entry(struct program_reader *reader, uint32_t address, struct tape_error *error) {
    if (address >= PROGRAM_ADDRESS_SPACE)
        return reader_fail(
            reader, error,
            "the entry point %" PRIX32 " is past FFFF; correct it or remove the line", address);
    reader->program->has_entry = true;
    reader->program->entry = (uint16_t)address;
    return true;
}

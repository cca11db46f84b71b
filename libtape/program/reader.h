/* What the reader of a format works with: the file, as bytes and as lines; the program so far;
 * and messages that name the place. */
#pragma once

#include "libtape/program/file.h"
#include "libtape/program/text.h"

/* The parts of a name such as 01-RIPPLE.damaged.0400.bin. All are optional. */
struct saved_name {
    bool is_numbered, is_damaged, has_address;
    uint16_t address;
    char stem[PROGRAM_NAME_SIZE];
    char type; /* the F of SCRN01.F, or 0 */
};

struct program_reader {
    const struct program_source *source;
    struct text text;
    struct text_line line;   /* the current one; its number is 0 outside any line */
    bool is_said_to_be_raw;  /* by an address, and a binary's extension or FILE@ADDR */
    struct saved_name saved; /* what the file's name says */
    size_t file;             /* which file of a disk is being read, from 1 */
    struct program *program;
    struct program_report *report;
    bool has_fault;
    struct tape_error first_fault; /* the report has the others */
};

/* Moves to the next line that is not blank. After the last, the result is false. */
bool reader_next_line(struct program_reader *reader);

/* Whether `test` accepts any line of the file. */
bool reader_any_line(const struct program_reader *reader, bool (*test)(const char *chars));

/* Sets the error, after the file's name and the current line's number, and returns false. */
bool reader_fail(const struct program_reader *reader, struct tape_error *error, const char *format,
                 ...) __attribute__((format(printf, 3, 4)));

/* For a reader that goes on past a fault, so that all are reported at once. The read fails when
 * it ends. */
void reader_fault(struct program_reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same for a warning. The report keeps the first few, and counts them all. */
void reader_warn(struct program_reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Passes over the current line: with a warning, unless it is a comment. */
void reader_skip_line(struct program_reader *reader);

/* Part of a line in quotes, cut short if it is long, and safe to show. */
struct excerpt {
    char text[72];
};
struct excerpt reader_excerpt(const char *chars);

/* Adds bytes to the program. Fails if they pass FFFF or differ from bytes given earlier. */
bool reader_store(struct program_reader *reader, uint64_t address, const uint8_t *data, size_t size,
                  struct tape_error *error);

/* The same, for a reader that goes on past a fault. */
bool reader_store_or_fault(struct program_reader *reader, uint64_t address, const uint8_t *data,
                           size_t size);

bool reader_set_entry(struct program_reader *reader, uint32_t address, struct tape_error *error);

/* Program files: the table of formats, and reading and writing through it.
 *
 *     struct program_source source = {.name = path, .data = data, .size = size};
 *     if (program_read(&source, &program, &report, error))
 *         program_format_named("hex")->write(&program, &out, error);
 *
 * Commands do not call this directly: tools/cli/io/input.h and tools/cli/io/output.h add files,
 * pipes and recordings. A new format is one file that defines a struct program_format, and a line
 * in file.c.
 */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/base/error.h"
#include "libtape/program/program.h"

/* The largest program file. The wordiest format takes 2 MiB for all 64 KiB, in UTF-16. */
enum { PROGRAM_FILE_LIMIT = 16 << 20 };

struct program_reader;

struct program_format {
    const char *id; /* for --from and --to, so it never changes */
    const char *title;
    const char *const *extensions; /* lower case, with the dot; ends with NULL */
    bool is_text;
    bool is_checked; /* has checksums, so no other file reads as one by chance */

    /* Whether the content claims to be of this format, sound or not. NULL if nothing shows it. */
    bool (*recognise)(const struct program_reader *reader);
    bool (*read)(struct program_reader *reader, struct tape_error *error);
    /* Appends the file to `out`, or says why the program does not fit the format. NULL for a
     * format that is only read. The program is not empty. */
    bool (*write)(const struct program *program, struct bytes *out, struct tape_error *error);
    /* If the file that `write` makes would add to the program or lose part of it, says how and
     * returns true. NULL if it never does. */
    bool (*caveat)(const struct program *program, struct tape_error *caveat);
};

/* The formats in the order in which they are tried; NULL past the last. */
const struct program_format *program_format_at(size_t index);

/* By id or by extension without the dot, in either case; NULL if there is none. */
const struct program_format *program_format_named(const char *name);

/* By the extension of `path`; NULL if it has none that we know. */
const struct program_format *program_format_for_path(const char *path);

struct program_source {
    const char *name; /* for messages; its extension decides what the content leaves open */
    const uint8_t *data;
    size_t size;
    const struct program_format *format; /* NULL to tell from the content */
    bool has_at;
    uint16_t at; /* where a raw binary goes */
};

enum { PROGRAM_WARNINGS_KEPT = 4 };

struct program_report {
    const struct program_format *format;
    size_t warning_count; /* things that were doubtful or left out; may exceed those kept */
    struct tape_error warnings[PROGRAM_WARNINGS_KEPT];
};

/* Replaces `*program` with the one in the file, which is never empty. */
bool program_read(const struct program_source *source, struct program *program,
                  struct program_report *report, struct tape_error *error);

extern const struct program_format program_format_basic, program_format_binary,
    program_format_intel_hex, program_format_listing, program_format_papertape,
    program_format_sheet, program_format_snapshot, program_format_srecord, program_format_t65,
    program_format_zillion;

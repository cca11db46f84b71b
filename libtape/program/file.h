/* Program files: the table of formats, and reading and writing through it.
 *
 *     struct program_source source = {.name = path, .data = data, .size = size};
 *     if (program_read(&source, &program, &report, error))
 *         program_format_named("hex")->write(&program, &out, error);
 *
 * All of it works on memory, and prints nothing. For commands, tools/cli/io/input.h and
 * tools/cli/io/output.h add files, pipes and recordings. A new format is one file that defines a
 * struct program_format, and a line in file.c.
 */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/base/error.h"
#include "libtape/program/program.h"

/* The largest program file. The wordiest format takes 2 MiB for all 64 KiB, in UTF-16. */
enum { PROGRAM_FILE_LIMIT = 16 << 20 };

struct program_reader;
struct program_source;

/* What a disk image holds. */
struct program_directory {
    char title[PROGRAM_NAME_SIZE]; /* may hold any byte, as a program's name may */
    size_t count;
};

struct program_format {
    const char *id;               /* for --from and --to, so it never changes */
    const char *const *other_ids; /* that are also taken; ends with NULL, or is NULL */
    const char *title;
    const char *const *extensions; /* lower case, with the dot; ends with NULL */
    bool is_text;
    bool is_checked; /* has checksums, so no other file reads as one by chance */

    /* Whether the content claims to be of this format, sound or not. NULL if nothing shows it. */
    bool (*recognise)(const struct program_reader *reader);
    /* Only for a format that holds several files: see program_list. */
    bool (*list)(const struct program_source *source, struct program_directory *directory);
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
    const char *name; /* for messages; see also program_read */
    const uint8_t *data;
    size_t size;
    const struct program_format *format; /* NULL to tell from the content */
    bool has_at;
    uint16_t at; /* where a raw binary goes */
    bool is_raw; /* the user says so, and only text that is plainly hex says otherwise */
    size_t file; /* which file of a disk, from 1; 0 if it must hold only one */
};

/* More than a person mends in one sitting, and few enough for a report to be a plain value. */
enum { PROGRAM_WARNINGS_KEPT = 50 };

struct program_report {
    const struct program_format *format;
    size_t warning_count; /* things that were doubtful or left out; may exceed those kept */
    struct tape_error warnings[PROGRAM_WARNINGS_KEPT];
    size_t fault_count; /* reasons for failure besides the first, which is in the error */
    struct tape_error faults[PROGRAM_WARNINGS_KEPT];
};

/* Replaces `*program` with the one in the file, which is never empty. The report is filled in even
 * on failure. The extension of the source's name decides what the content leaves open, and a name
 * that `decode` made, such as 01-RIPPLE.0400.bin, supplies a name and address that it lacks. */
bool program_read(const struct program_source *source, struct program *program,
                  struct program_report *report, struct tape_error *error);

/* Whether the source is a disk image, and if so what it holds. program_read gives each file; if
 * it refuses one as damaged, the program still has the file's name. */
bool program_list(const struct program_source *source, struct program_directory *directory);

extern const struct program_format program_format_basic, program_format_binary,
    program_format_intel_hex, program_format_dump, program_format_papertape, program_format_sheet,
    program_format_snapshot, program_format_srecord, program_format_t65, program_format_prg,
    program_format_mtb, program_format_tandos;

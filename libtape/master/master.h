/* Mastering: programs in, and out come a tape, its instructions and its warnings. It works on
 * memory alone, and is the one path for the command and the public library.
 *
 *     struct master master = {.format = master_default_format(&program, 1)};
 *     struct master_input input = {.path = "game.hex"};
 *     if (master_add_program(&master, &program, input, error) &&
 *         master_render(&master, &pulses, error))
 *         master_describe(&master, false, &text);
 *     master_free(&master);
 */
#pragma once

#include "libtape/formats/format.h"
#include "libtape/program/program.h"

enum { MASTER_MOST_RECORDS = 256 };

/* All zero is an empty master with the default settings. The formats must outlast it. */
struct master {
    const struct format *format; /* of what master_add_program and master_add_file add */
    const struct format *via;    /* what carries the loader, if the format has one */
    double leader_seconds;       /* of every record */
    uint32_t clock_hz;           /* of a Microtan with stock routines, which sets the speed */
    size_t ram_size;             /* bytes beyond it get a warning */

    struct tape_entry *entries; /* the master owns their data */
    size_t count, capacity;
    bool failed;           /* memory ran out; master_render reports it */
    struct bytes warnings; /* one to a line; the caller may empty it */
    double seconds;        /* the length of the tape; set by master_render */
};

struct master_input {
    const char *path; /* for messages, and for a name if there is no better */
    const char *name; /* on tape, as a user typed it; may be NULL */
    bool run;         /* have the tape start it */
};

/* The format for these programs when the user has chosen none: with any BASIC among them, one that
 * BASIC's LOAD reads. */
const struct format *master_default_format(const struct program *programs, size_t count);

/* Adds a record for each piece of the program, and warns of any that cannot load where it is. */
bool master_add_program(struct master *master, const struct program *program,
                        struct master_input input, struct tape_error *error);

/* Adds a file that is no program: a stream, text, or one whose header came from a sidecar. */
bool master_add_file(struct master *master, struct record record, struct master_input input,
                     struct tape_error *error);

/* Adds a record exactly as it is, with a copy of its data. */
void master_add(struct master *master, struct tape_entry entry);

void master_free(struct master *master);

/* Puts a record that was read from a tape into a program, with its name and entry point. False if
 * it is empty or does not fit in memory. */
bool program_add_record(struct program *program, const struct format *format,
                        const struct record *record, bool has_exec);

/* As much of the program's own name, or failing that of the file's, as `format` allows. It differs
 * from every name already on the master, so that the machine can ask for each. */
struct record_name master_choose_name(const struct master *master, const struct format *format,
                                      const struct program *program, const char *path);

/* Appends the whole tape, with its closing silence. */
bool master_render(struct master *master, struct pulses *pulses, struct tape_error *error);

/* The same tape as an image file, in an empty buffer that the caller frees. */
bool master_write_image(struct master *master, const struct image_type *type, struct bytes *out,
                        struct tape_error *error);

/* These append text about a rendered master whose records, one or more, are of one format. With
 * `is_live` the tape is about to start by itself. `master_explain` gives what to type to load it.
 * `master_describe` gives its format, length and records first. */
void master_explain(const struct master *master, bool is_live, struct bytes *text);
void master_describe(const struct master *master, bool is_live, struct bytes *text);

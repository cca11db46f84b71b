/* The names and contents under which a recovered file is saved.
 *
 *     01-RAMP.0400.bin            the bytes, named by number, name and address
 *     02-GAME.damaged.0401.bin    a damaged file says so in its name
 *     02-GAME.damaged.bas         a sidecar: the listing of a BASIC program
 *     03-ELITE.FFFF1900.bin.inf   a sidecar: the name and addresses of an Acorn file
 *
 * Only letters, digits and hyphens of a name on tape reach a file name, and the number keeps files
 * of one name apart. */
#pragma once

#include "libtape/program/file.h"
#include "libtape/recover/recovered.h"

enum saved_part { SAVED_DATA, SAVED_SIDECAR, SAVED_PARTS };

/* All zero is an unsaved file. */
struct saved_file {
    char *paths[SAVED_PARTS];          /* NULL where the file has no such part */
    const struct program_format *type; /* of its data; NULL for plain bytes */
};

struct file_naming {
    const char *folder; /* "" for bare names */
    size_t number;
    size_t highest_number;             /* sets the width, so that names sort in order; may be 0 */
    const struct program_format *type; /* wanted, if the file can be one; NULL for plain bytes */
};

/* Returns false when memory runs out. Call saved_file_free either way. */
bool saved_file_name(struct saved_file *saved, const struct recovered_file *file,
                     struct file_naming naming);

/* Appends one part to `out`, which is marked as failed if memory runs out. Returns false, with the
 * reason, if the part lacks something or adds to it. */
bool saved_file_content(const struct saved_file *saved, const struct recovered_file *file,
                        enum saved_part part, struct bytes *out, struct tape_error *caveat);

/* Whether the file can be written as that type of program file. */
bool file_suits_type(const struct recovered_file *file, const struct program_format *type,
                     struct tape_error *reason);

void saved_file_free(struct saved_file *saved);

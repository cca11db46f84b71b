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

void saved_file_free(struct saved_file *saved);

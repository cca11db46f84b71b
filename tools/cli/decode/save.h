/* Writes a recovered file into a folder.
 *
 *     01-RAMP.0400.bin            the bytes, named by number, name and address
 *     02-GAME.damaged.0401.bin    a damaged file says so in its name
 *     02-GAME.damaged.bas         the listing of a BASIC program
 *     03-ELITE.FFFF1900.bin.inf   the name and addresses of an Acorn file
 *
 * Only letters, digits and hyphens of a name on tape reach a file name, and the number keeps files
 * of one name apart. */
#pragma once

#include "libtape/base/output_file.h"
#include "libtape/recover/recovered.h"

enum saved_part { SAVED_DATA, SAVED_SIDECAR, SAVED_PARTS };

/* The path of each part, or NULL where the file has no such part. All zero is an unsaved file. */
struct saved_file {
    char *paths[SAVED_PARTS];
};

/* Chooses the paths, and checks that the policy allows them. Writes nothing. Call saved_file_free
 * whether or not this succeeds. */
bool save_plan(const struct recovered_file *file, const char *folder, size_t number,
               const struct output_policy *policy, struct saved_file *saved,
               struct tape_error *error);

/* Writes the parts that save_plan chose, into a folder that exists. */
bool save_write(const struct recovered_file *file, const struct saved_file *saved,
                const struct output_policy *policy, struct tape_error *error);

void saved_file_free(struct saved_file *saved);

/* One more than the highest number in the folder's file names, so that a new file replaces none. */
size_t save_next_number(const char *folder);

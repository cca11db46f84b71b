/* Writes a recovered file into a folder. */
#pragma once

#include "libtape/base/output_file.h"
#include "tools/jobs/decode/files.h"

/* Chooses the paths, and checks that the policy allows them. Writes nothing. Call saved_file_free
 * whether or not this succeeds. */
bool save_plan(const struct recovered_file *file, struct file_naming naming,
               const struct output_policy *policy, struct saved_file *saved,
               struct tape_error *error);

/* Writes the parts that save_plan chose, into a folder that exists. */
bool save_write(const struct recovered_file *file, const struct saved_file *saved,
                const struct output_policy *policy, struct tape_error *error);

/* One more than the highest number in the folder's file names, so that a new file replaces none. */
size_t save_next_number(const char *folder);

/* Writes a clean tape of what was recovered, each file in its own format. */
#pragma once

#include "libtape/base/output_file.h"
#include "libtape/recover/recovered.h"

/* Damaged files are left out, with a warning: a fresh checksum would pass their wrong bytes off as
 * good. If no file is left, it warns and writes nothing, which is no failure. */
bool remaster_save(const struct recovered_tape *tape, const char *path,
                   const struct output_policy *policy, struct tape_error *error);

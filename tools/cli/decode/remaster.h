/* Writes a clean tape of what was recovered, each file in its own format. */
#pragma once

#include "libtape/base/output_file.h"
#include "libtape/recover/recovered.h"

/* Warns of what is left out. If that is everything it writes nothing, which is no failure. An image
 * made from one recording is a copy, with every good block where it stood. */
bool remaster_save(const struct recovered_tape *tape, const char *path,
                   const struct output_policy *policy, struct tape_error *error);

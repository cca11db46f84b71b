/* Tells a person what is on a tape, and exactly what to type to load it.
 *
 * The master has been rendered, and holds at least one record. All its records are of one format,
 * and for turbo its `via` is set. With `is_live`, the tape is about to start by itself.
 */
#pragma once

#include "tools/cli/encode/encoding.h"

/* The list of records under `title`, and then the steps. */
void instructions_print(FILE *out, const struct encoding *encoding, const char *title,
                        bool is_live);

void instructions_print_steps(FILE *out, const struct master *master, bool is_live);

/* Lays out a clean tape of what was recovered, each file in its own format. */
#pragma once

#include "libtape/master/master.h"
#include "libtape/recover/recovered.h"

/* Fills an empty master, which the tape must outlast. Damaged bytes are left out, as a fresh
 * checksum would pass them off as good, but the good blocks beside them are kept. What is left out
 * is in the master's warnings, which call the new tape `name`.
 *
 * A file that was heard twice is written once, unless this `is_copy`: then every good block goes
 * where it stood on the tape, as copy protection needs. */
void remaster(struct master *master, const struct recovered_tape *tape, bool is_copy,
              const char *name);

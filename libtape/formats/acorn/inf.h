/* The .inf file that stands beside an Acorn file on other systems, and keeps what its catalogue
 * entry held: one line of a name, a load address and an execution address, then more that we do
 * not need. A name with spaces is in quotes, where %XX stands for any byte. The word TAPE may
 * come first. */
#pragma once

#include "libtape/base/error.h"
#include "libtape/formats/record.h"

enum { INF_LIMIT = 4096 };

/* Sets the record's name, start and exec. `name` is for messages. */
bool inf_read(const char *name, const uint8_t *data, size_t size, struct record *record,
              struct tape_error *error);

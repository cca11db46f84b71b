/* Makes a program ready for a tape or the serial loader. `name` is for the remarks. */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/remarks.h"

/* A snapshot becomes its BASIC program, or a self-extracting one with an entry point of its own: so
 * set any other entry point beforehand. Other programs are left as they are. */
void prepare_for_loading(const char *name, struct program *program, const struct remarks *remarks);

/* For machine code whose file names no entry point: says where it probably starts, if that is not
 * `assumed`, the address that the caller goes by. */
void prepare_suggest_entry(const char *name, const struct program *program, uint16_t assumed,
                           const struct remarks *remarks);

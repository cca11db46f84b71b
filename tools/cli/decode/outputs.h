/* Everything that a decode may be asked to write. Any one path may be "-". */
#pragma once

#include "tools/cli/decode/save.h"
#include "tools/cli/decode/scan.h"

/* A path that is NULL is not written. */
struct decode_outputs {
    const char *folder, *report, *labels, *remaster;
    const struct program_format *type; /* to save the files as; NULL for plain bytes */
    bool json;
    bool force;
};

/* Makes the folder, and refuses what is sure to fail, before the long work starts. */
bool outputs_prepare(const struct decode_outputs *outputs, const char *const *inputs,
                     size_t input_count, struct tape_error *error);

/* Writes the files and then the catalogue or JSON. If one recovered file may not be written, none
 * is. The catalogue goes to standard error when a file takes standard output. */
bool outputs_write(const struct decode_outputs *outputs, const struct scan *scan,
                   struct tape_error *error);

/* What a decode has to show: the catalogue and the JSON are two views of it. */
#pragma once

#include "tools/jobs/decode/files.h"

struct decode_result {
    const struct recovered_tape *tape;
    const char *const *paths; /* of each of its recordings; "-" is standard input */

    /* Only for a batch of recordings, and otherwise NULL: why each could not be read, or NULL. */
    char *const *failures;

    const struct saved_file *saved; /* for each file; NULL if none is saved */
};

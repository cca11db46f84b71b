/* Announces each file that the decoder finds while recording goes on, and saves it at once.
 * A further take of a file keeps its number, and replaces what was saved of it. */
#pragma once

#include "tools/cli/decode/save.h"

struct announced_file;

/* The caller sets the first two fields, and leaves the rest zero. */
struct announcer {
    FILE *out;
    const char *folder; /* which exists; NULL saves nothing */

    bool failed; /* a file could not be saved, which has been reported */
    struct announced_file *files;
    size_t count, capacity;
};

/* The decoder's `on_file`, with the announcer as its context. */
void announcer_on_file(void *context, const struct recovered_file *file);

void announcer_free(struct announcer *announcer);

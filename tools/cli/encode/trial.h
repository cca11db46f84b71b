/* --verify: tries a new tape in the emulated Microtan. */
#pragma once

#include "tools/cli/encode/encoding.h"

struct trial {
    const char *path; /* the tape as it was written; NULL if it went to no file */
    const struct sound_options *sound;
    const char *firmware_path;
    FILE *out; /* for the verdict */
};

/* A tape that cannot be read back is made again in a temporary file. Prints any error. */
enum cli_status trial_run(struct encoding *encoding, struct trial trial);

/* One session of `record`: shows the level and decodes while the capture runs, and then sums up.
 * Errors and advice are printed here. */
#pragma once

#include "libtape/formats/format.h"
#include "tools/cli/command.h"
#include "tools/host/sound/capture_file.h"
#include "tools/host/sound/stream.h"

struct listening {
    struct sound_stream *stream;
    struct capture_file *file;
    double seconds;              /* 0 goes on until Ctrl-C */
    const struct format *format; /* NULL finds all but the raw formats */
    const char *folder;          /* for the files found; NULL only announces them */
    FILE *out;                   /* for the announcements */
};

/* Closes the capture file. The status is CLI_FAILED if nothing was found or a file is damaged. */
enum cli_status listening_run(const struct listening *listening);

/* The conversions that give a tape: as sound, or as a UEF image. Errors are printed here. */
#pragma once

#include "tools/cli/io/input.h"
#include "tools/cli/options/tape.h"
#include "tools/jobs/master/master.h"

struct tape_request {
    const char *path;
    struct output_policy policy;
    struct encode_options tape; /* only the format and the name */
    struct sound_options sound;
};

/* The call's one operand is open as `input`, and is closed here.
 *
 *     a program      is encoded; as UEF it is for a BBC Micro, unless a format is given
 *     a recording    to sound is played as it stands, and to UEF is decoded and written afresh */
enum cli_status to_tape(const struct cli_call *call, struct input *input,
                        const struct tape_request *request);

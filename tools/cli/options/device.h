/* --device, for `play` and `record`. */
#pragma once

#include "tools/cli/command.h"

struct device_options {
    const char *choice; /* for sound_stream_open; NULL if not given */
};

extern const struct cli_group device_option_group;

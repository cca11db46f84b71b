/* --firmware, for every command that runs the emulator. */
#pragma once

#include "tools/cli/command.h"

struct firmware_options {
    const char *path; /* for firmware_find; NULL if not given */
};

extern const struct cli_group firmware_option_group;

#include "tools/cli/options/firmware.h"

#include "tools/jobs/firmware/firmware.h"

static const struct cli_option options[] = {
    {"firmware", 0, CLI_PATH, CLI_FIELD(struct firmware_options, path), .value = "PATH",
     .help = "look in this file or folder first for the original routines and ROMs; "
             "\"" FIRMWARE_BUILT_IN "\" uses none of them"},
    {0},
};

const struct cli_group firmware_option_group = {.options = options};

#include "tools/cli/options/device.h"

static const struct cli_option options[] = {
    {"device", 0, CLI_TEXT, CLI_FIELD(struct device_options, choice), .value = "DEVICE",
     .help = "a number or part of a name from `microtan devices` (default: the system's choice)"},
    {0},
};

const struct cli_group device_option_group = {.options = options};

/* An option whose value is FIRST-LAST. */
#pragma once

#include "libtape/base/error.h"

#include <stdint.h>

struct range_option {
    bool given;
    uint16_t first, last;
};

/* Parses a CLI_CUSTOM option into a struct range_option. */
bool range_option_parse(const char *text, void *field, struct tape_error *error);

/* The conversions that give a program file. Errors are printed here. */
#pragma once

#include "libtape/formats/format.h"
#include "tools/cli/io/input.h"
#include "tools/cli/io/output.h"
#include "tools/cli/options/range.h"

struct fill_option {
    bool given;
    uint8_t value;
};

/* What to change on the way. Zero means nothing. */
struct program_changes {
    struct range_option range;
    struct fill_option fill;
    struct cli_address entry;
    const char *name;
    struct format format; /* the speed that a .t65 asks for; with no name if not given */
};

/* Reads `input`, which is closed here, and says on standard error what was written. */
enum cli_status to_program(struct input *input, const struct program_changes *changes,
                           const struct output_request *output);

/* The options that say how programs become a tape, shared by `encode` and `play`. */
#pragma once

#include "libtape/formats/format.h"
#include "tools/cli/command.h"

/* Zero means the default. */
struct encode_options {
    struct format format, via; /* with no name if not given */
    struct cli_list names;
    double leader_seconds;
    uint32_t clock_hz;
    size_t ram_size;
    struct cli_address entry;
    bool run;
    bool verify;
};

extern const struct cli_group encode_option_group;

/* The chosen format, or the default. */
const struct format *encode_format(const struct encode_options *options);

/* The format that the machine's own routines read: --via for turbo, and otherwise the same. */
const struct format *encode_first_format(const struct encode_options *options);

/* Refuses options that contradict each other, and warns of those that will have no effect. */
bool encode_check_options(const struct encode_options *options, size_t input_count,
                          struct tape_error *error);

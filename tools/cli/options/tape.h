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

/* For CLI_CUSTOM options that fill a `struct format`: any format, or one of those that the
 * Microtan's own routines read and write. */
bool tape_format_parse(const char *text, void *field, struct tape_error *error);
bool tape_carrier_parse(const char *text, void *field, struct tape_error *error);
const char *const *tape_format_names(void);
const char *const *tape_carrier_names(void);

static inline const struct format *format_if_given(const struct format *option) {
    return option->name[0] ? option : NULL;
}

/* Refuses options that do not suit the format, and warns of those that will have no effect. */
bool encode_check_options(const struct encode_options *options, const struct format *format,
                          size_t input_count, struct tape_error *error);

/* `decode --file N --set ADDR=XX`: takes a person's bytes, and says what came of them. */
#pragma once

#include "libtape/recover/mend.h"
#include "tools/cli/decode/scan.h"

/* Half a minute of a 300-baud tape, and far more than any check could confirm. */
enum { MENDING_MOST_BYTES = 1024 };

struct mending_options {
    long file; /* from 1; 0 for the only damaged one */
    struct given_bytes {
        struct byte_setting items[MENDING_MOST_BYTES];
        size_t count;
    } given;
};

extern const struct cli_group mending_option_group;

/* Fails on options that make no sense together, before any recording is read. */
bool mending_check(const struct mending_options *options, struct tape_error *error);

/* Mends the file in the scan's tape, if any bytes are given. */
bool mending_apply(const struct mending_options *options, struct scan *scan,
                   struct tape_error *error);

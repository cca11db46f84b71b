/* The bootstrap: the few bytes that a user of a machine without XBUG keys in, and the tape from
 * which they fetch the full cassette routines. */
#pragma once

#include "libtape/formats/format.h"
#include "libtape/program/program.h"

enum { BOOTSTRAP_ENTRY = 0x0400 };

/* Whether this is the record that the keyed-in bytes read, and XBUG cannot. */
bool bootstrap_is_record(const struct format *format, const struct record *record);

/* Replaces `*program` with the bytes to key in, which start at that address. */
void bootstrap_program(struct program *program);

struct bootstrap_tape {
    const uint8_t *routines; /* for 0050 on, where the loader is entered */
    size_t routines_size;
    bool then_load; /* whether to go straight into that loader, rather than back to the monitor */
    double leader_seconds; /* 0 for the default */
};

/* Appends leader, routines and closing tone. They are one ordinary `xbug-fast` record, BOOT. */
bool bootstrap_write(const struct bootstrap_tape *tape, struct pulses *pulses,
                     struct tape_error *error);

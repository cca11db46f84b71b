/* What takes a machine without XBUG from switching on to a loaded program: a sheet to key in, and a
 * tape with the cassette routines on it. */
#pragma once

#include "libtape/master/master.h"
#include "tools/jobs/firmware/firmware.h"

struct kit {
    const struct firmware *firmware; /* supplies the cassette routines, if it has them */
    struct master *program;          /* to follow them on the tape; NULL for none */
    double leader_seconds;           /* 0 for the default */
};

/* The formats that the fetched loader reads; ends with NULL. */
extern const char *const kit_program_formats[];

bool kit_write_sheet(struct bytes *text, struct tape_error *error);

/* Appends the whole tape, with its closing silence. */
bool kit_render(const struct kit *kit, struct pulses *pulses, struct tape_error *error);

/* Says what is on the rendered tape, which lasts `seconds`, and how to load it. */
void kit_describe(const struct kit *kit, double seconds, struct bytes *text);

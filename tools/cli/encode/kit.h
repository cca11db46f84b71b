/* What `bootstrap` gives to the owner of a machine with no loader: a sheet, a tape, and the
 * steps. */
#pragma once

#include "tools/cli/encode/encoding.h"
#include "tools/jobs/firmware/firmware.h"

struct kit {
    const struct firmware *firmware; /* supplies the cassette routines, if it has them */
    struct encoding *program;        /* to follow them on the tape; NULL for none */
    double leader_seconds;
};

bool kit_print_sheet(FILE *out, struct tape_error *error);

/* Appends the whole tape, with its closing silence. */
bool kit_render(const struct kit *kit, struct pulses *pulses, struct tape_error *error);

/* Says what is on the rendered tape, which is called `title`, and how to load it. */
void kit_print_steps(FILE *out, const struct kit *kit, const char *title, double seconds);

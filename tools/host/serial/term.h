/* A small terminal: keys from standard input go down the line, and what comes back is shown.
 *
 * Pasted and piped keys are paced, as the Microtan has no type-ahead. A terminal is raw meanwhile,
 * and is restored at the end. */
#pragma once

#include "tools/jobs/serial/teletype.h"

/* Runs until Ctrl-] is typed, the input ends or the link is cancelled. False if the link failed. */
bool term_run(struct link *link, const struct teletype_options *options, struct tape_error *error);

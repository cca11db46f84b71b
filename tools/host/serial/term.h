/* A small terminal: keys from standard input go down the line, and what comes back is shown.
 *
 * Pasted and piped keys are paced, as the Microtan has no type-ahead. A terminal is raw meanwhile,
 * and is restored at the end. */
#pragma once

#include "tools/jobs/serial/keying.h"

struct term_options {
    struct keying_pace pace;
    bool keep_case; /* otherwise letters go as capitals, the only kind that the monitor knows */
    void (*show)(void *context, uint8_t byte); /* is given all that comes back, as 7-bit bytes */
    void *context;
};

/* Runs until Ctrl-] is typed, the input ends or the link is cancelled. False if the link failed. */
bool term_run(struct link *link, const struct term_options *options, struct tape_error *error);

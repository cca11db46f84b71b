/* Shows what a machine sends, on a terminal or in a file, as plain lines. */
#pragma once

#include <stdio.h>

#include "tools/jobs/serial/printout.h"

/* Set `stream`, and leave the rest zero. */
struct printer {
    FILE *stream;
    struct printout printout;
};

/* The top bit of `byte` is ignored. The stream is flushed. */
void printer_put(struct printer *printer, uint8_t byte);

/* Ends an unfinished line. */
void printer_finish(struct printer *printer);

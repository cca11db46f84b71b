/* Shows what a machine sends, on a terminal or in a file, as plain lines.
 *
 * CR, LF and either pair of them each end one line. Other control characters are dropped, so that
 * noise on the line cannot drive the terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Set `stream`, and leave the rest zero. */
struct printer {
    FILE *stream;
    uint8_t line_ended_by; /* the last byte, if it ended a line */
    bool within_line;
};

/* The top bit of `byte` is ignored. The stream is flushed. */
void printer_put(struct printer *printer, uint8_t byte);

/* Ends an unfinished line. */
void printer_finish(struct printer *printer);

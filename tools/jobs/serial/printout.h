/* Makes plain lines of what a machine sends.
 *
 * CR, LF and either pair of them each end one line. Other control characters are dropped, so that
 * noise on the line cannot drive whatever shows it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* All zeros is a new one. */
struct printout {
    uint8_t line_ended_by; /* the last byte, if it ended a line */
    bool within_line;
};

/* What to show for `byte`, whose top bit is ignored: a printable character, '\n', '\b' to rub one
 * out, or '\0' for nothing. */
char printout_take(struct printout *printout, uint8_t byte);

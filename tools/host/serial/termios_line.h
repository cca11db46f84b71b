/* The rate and stop bits of a pseudo-terminal, which are all of a line that it can hold.
 *
 * A new one is at 38400 baud. The 6551 has no such rate, so here it means "any rate". It also
 * stands in for 3600 and 7200 baud, which termios cannot name. */
#pragma once

#include "tools/jobs/serial/line.h"

/* Makes the terminal raw, and leaves its rate alone. */
bool termios_make_raw(int descriptor);

bool termios_set_hardware_flow(int descriptor, bool on);

bool termios_set_line(int descriptor, struct line line);

/* `*baud` is 0 for "any rate". */
bool termios_get_line(int descriptor, uint32_t *baud, uint8_t *stop_bits);

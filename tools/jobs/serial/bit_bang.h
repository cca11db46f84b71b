/* Reaching the monitor through an adapter that cannot do its 110 baud, as FTDI and CP210x chips
 * cannot.
 *
 * At 1200 baud 8N2 a character lasts one bit of 110 baud, so a run of 00s and FFs spells a slow
 * character. The answers cannot be read: each falling edge in them arrives as a 00. */
#pragma once

#include "tools/jobs/serial/link.h"

/* Whether anything answers a key that is typed in this way. */
bool bit_bang_is_echoed(struct link *link);

/* Types the M command that moves the monitor to 9600 baud 8N1; the caller must look whether it did.
 * With `is_echoed` it gives up at a key that has no answer, as the rest would go astray. */
void bit_bang_raise_rate(struct link *link, bool is_echoed);

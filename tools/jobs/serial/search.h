/* Finding out what is listening on the line, and at what rate. */
#pragma once

#include "tools/jobs/serial/link.h"

enum listener { LISTENER_MONITOR, LISTENER_LOADER, LISTENER_BASIC };

/* Tries ESC at each rate, starting with `hint`, of which any part may be zero. That breaks a
 * running program, and frees a loader or bootstrap that an interrupted transfer has left waiting.
 * A monitor at 110 baud is moved to 9600 if the adapter cannot follow it.
 * On success the link is at the listener's rate, and the listener is ready for a command. */
bool search_for_listener(struct link *link, struct line hint, enum listener *listener,
                         struct tape_error *error);

/* Sets the link for typing, when ESC would disturb what is running. Any part of `line` may be zero.
 * Without a rate, it presses Return at the likely ones until a new line comes back, and failing
 * that takes the monitor's own. */
bool search_for_typing_line(struct link *link, struct line line, struct tape_error *error);

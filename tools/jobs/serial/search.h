/* Finding out what is listening on the line, and at what rate. */
#pragma once

#include "tools/jobs/serial/link.h"

enum listener { LISTENER_MONITOR, LISTENER_LOADER };

/* Tries ESC at each rate, starting with `hint`, of which any part may be zero. That breaks a
 * running program, and frees a loader or bootstrap that an interrupted transfer has left waiting.
 * On success the link is at the listener's rate, and the listener is ready for a command. */
bool search_for_listener(struct link *link, struct line hint, enum listener *listener,
                         struct tape_error *error);

/* Presses Return at each of the likely rates until a new line comes back, and leaves the link at
 * that rate. It is for the times when ESC would disturb what is running. */
bool search_for_rate(struct link *link, struct line_framing framing);

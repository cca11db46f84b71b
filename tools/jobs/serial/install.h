/* Putting the loader into a machine by way of its monitor. */
#pragma once

#include "tools/jobs/serial/link.h"

/* From the monitor's prompt, on a line of 8 data bits and one stop bit, to a loader that is
 * waiting for a packet. */
bool install_loader(struct link *link, uint32_t clock_hz, struct tape_error *error);

/* Feeds a waiting bootstrap until it gives up and returns to the monitor. False if the echoes go on
 * for longer than a bootstrap's could. */
bool install_abandon_bootstrap(struct link *link);

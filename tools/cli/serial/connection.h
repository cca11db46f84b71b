/* A serial port as a command uses it: opened from the options, with notes and a progress bar on
 * standard error, and stopped by Ctrl-C. Errors are printed here. */
#pragma once

#include "tools/cli/options/serial.h"
#include "tools/cli/progress.h"
#include "tools/jobs/serial/session.h"

/* It points into itself, so it must not be copied while it is open. */
struct connection {
    const struct serial_options *options;
    struct port *port;
    struct link link;
    const char *label; /* of the progress bar; NULL for none */
    bool progress_started;
    struct cli_progress progress;
};

/* The status is CLI_OK, or CLI_BAD_INPUT with nothing left open. */
enum cli_status connection_open(struct connection *connection, const struct serial_options *options,
                                const char *label);

/* Closes the port. Prints `error` unless `succeeded`, and returns the status to match. */
enum cli_status connection_close(struct connection *connection, bool succeeded,
                                 const struct tape_error *error);

/* Refuses a framing that is too short to spell the monitor's commands. */
bool connection_check_framing(const struct serial_options *options, struct tape_error *error);

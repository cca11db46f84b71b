/* What the protocols need from a serial port, the clock included, so that tests can put an emulated
 * machine in its place and run in the machine's time. tools/host/serial/port.h opens a real one. */
#pragma once

#include <sys/types.h>

#include "tools/jobs/serial/line.h"

struct transport {
    void *context;

    /* Each waits at most `seconds` to move at least one byte. It returns how many it moved, which
     * may be none, or -1 if the port has gone. */
    ssize_t (*read)(void *context, uint8_t *data, size_t size, double seconds);
    ssize_t (*write)(void *context, const uint8_t *data, size_t size, double seconds);

    /* False if the port does not have these settings. */
    bool (*set_line)(void *context, struct line line);

    /* Whether hardware flow control is holding the output back. May be NULL. */
    bool (*is_held)(void *context);

    /* Seconds from any fixed moment. */
    double (*now)(void *context);
};

/* The computer's serial ports, through libserialport. That library cannot open a pseudo-terminal,
 * which is how emulators are reached, so those go through plain termios. */
#pragma once

#include "tools/jobs/serial/transport.h"

enum port_flow { PORT_NO_FLOW, PORT_HARDWARE_FLOW };
enum port_signal { PORT_SIGNAL_ON, PORT_SIGNAL_OFF };

struct port_settings {
    enum port_flow flow;
    enum port_signal dtr;
    enum port_signal rts;    /* hardware flow control overrides it */
    const char *lock_folder; /* where minicom and the like put lock files; NULL for the usual */
};

struct port;

/* Opens `path` for this program alone, raw and with no XON/XOFF. An error names the likely cure.
 * A port that another program has locked is left untouched. */
struct port *port_open(const char *path, const struct port_settings *settings,
                       struct tape_error *error);

/* Valid until port_close. */
struct transport port_transport(struct port *port);

/* Discards any output that flow control is still holding, and puts the port's settings back as
 * they were found. Other output must have left first: see link_flush. Accepts NULL. */
void port_close(struct port *port);

/* Joins the emulator's 6551 to a pseudo-terminal, which other programs open as a serial port.
 *
 * The pty's baud rate and stop bits become those of the terminal on the emulated cable, so a wrong
 * rate garbles. A new pty is at 38400 baud, which the 6551 does not have: that one rate means
 * "whatever the chip is set to", for programs that set none. A pty cannot hold a word length or a
 * parity, so those always follow the chip. */
#pragma once

#include "emu/acia.h"
#include "libtape/base/error.h"

struct pty_bridge;

/* Makes a pty and a symbolic link to it, and connects the chip's cable. Call it before the monitor
 * starts, which looks for the cable once. An existing `link` is replaced only if it is a dangling
 * symbolic link. `acia` must outlive the bridge. */
struct pty_bridge *pty_bridge_open(const char *link, struct acia *acia, struct tape_error *error);

/* Moves waiting bytes both ways, and never blocks. The time between calls is the line's latency:
 * call it for every millisecond of machine time, and keep to real time in steps as small. */
void pty_bridge_pump(struct pty_bridge *bridge);

/* Removes the link and hangs up. Accepts NULL. */
void pty_bridge_close(struct pty_bridge *bridge);

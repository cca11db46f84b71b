/* The host's end of the serial loader: XMODEM-CRC blocks, and the command packet that says where
 * they go. docs/serial-loader.md describes both.
 *
 * Every call starts and ends with the loader waiting for a packet. No packet is sent until the
 * loader has asked for one, so that binary never reaches a monitor that has taken its place. */
#pragma once

#include "tools/jobs/serial/link.h"

enum { XMODEM_BLOCK_SIZE = 128 };

/* Whether this is the loader asking for a packet. */
bool xmodem_is_request(int byte);

/* Brings the loader, from any state, to wait for a packet. False if it does not answer. */
bool xmodem_attention(struct link *link);

/* How far a job of several calls has come; each call adds its own bytes to `done`. */
struct xmodem_progress {
    size_t done, total;
};

/* Each moves at least one byte, and none past FFFF. `progress` may be NULL. */
bool xmodem_write(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                  struct xmodem_progress *progress, struct tape_error *error);
bool xmodem_read(struct link *link, uint16_t address, uint8_t *data, size_t size,
                 struct xmodem_progress *progress, struct tape_error *error);

/* Ends the loader by jumping to `address`. False if it did not confirm that. */
bool xmodem_run(struct link *link, uint16_t address);

/* The control characters that the serial protocols use. */
#pragma once

enum {
    ASCII_SOH = 0x01,
    ASCII_ETX = 0x03, /* Ctrl-C */
    ASCII_ACK = 0x06,
    ASCII_BS = 0x08,
    ASCII_XOFF = 0x13,
    ASCII_NAK = 0x15,
    ASCII_SYN = 0x16,
    ASCII_SUB = 0x1A,
    ASCII_ESC = 0x1B,
    ASCII_DEL = 0x7F,
    ASCII_MASK = 0x7F,
};

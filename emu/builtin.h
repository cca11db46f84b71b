/* The 6502 firmware that is built in, so that everything works with no ROM added.
 *
 * The sources are in emu/firmware, and docs/monitor.md is the manual. The addresses below are
 * the same in the built-in firmware and in the originals, so a caller can drive either.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct builtin_image {
    uint16_t address; /* of the first byte */
    size_t size;
    const uint8_t *bytes;
};

/* F000-FFFF: the tape commands in XBUG's place (F000-F7FF), then the monitor in TANBUG's
 * (F800-FFFF). Either half also works beside the other's original. */
extern const struct builtin_image builtin_rom;

/* The loader and dumper for the `loadc0` format, to be copied into RAM at 0050. The loader is
 * complete in 0050-0145. */
extern const struct builtin_image builtin_cassette;

enum {
    /* Entry points in RAM, once builtin_cassette or the original is there. */
    BUILTIN_LOAD = 0x0050,
    BUILTIN_DUMP = 0x0146,

    /* Entry points in ROM. */
    BUILTIN_PROMPT = 0xFC4B,        /* where a finished routine rejoins the monitor */
    BUILTIN_POLLKB = 0xFDFA,        /* waits for a key */
    BUILTIN_KEY_WAIT = 0xFE03,      /* the loop in which it waits... */
    BUILTIN_KEY_WAIT_LAST = 0xFE06, /* ...and the loop's last byte */
    BUILTIN_OUTPCR = 0xFE73,        /* starts a new line, by way of OPCHR */
    BUILTIN_OPCHR = 0xFE75,         /* prints A; every message passes through here */

    /* Variables. */
    BUILTIN_KEY = 0x0001,           /* the key that ended the wait; 0 until then */
    BUILTIN_CURSOR_ROW = 0x000A,    /* points into the screen */
    BUILTIN_FIRST_ADDRESS = 0x0040, /* of a dump, low byte first */
    BUILTIN_LAST_ADDRESS = 0x0042,  /* inclusive */
    BUILTIN_FILE_NAME = 0x0052,     /* the 8 bytes that the F and E commands are looking for */
};

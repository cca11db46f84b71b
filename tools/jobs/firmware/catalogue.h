/* The firmware that we know: where each part lives in memory, and the hash that identifies it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In order of address. All but the first are ROM sockets. */
enum firmware_slot {
    FIRMWARE_CASSETTE, /* LOADC0 and DUMPC0, in RAM */
    FIRMWARE_BASIC_LOW,
    FIRMWARE_BASIC_MIDDLE,
    FIRMWARE_BASIC_HIGH,
    FIRMWARE_TOOLKIT,
    FIRMWARE_XBUG,
    FIRMWARE_TANBUG,
    FIRMWARE_SLOT_COUNT,
    FIRMWARE_FIRST_ROM = FIRMWARE_BASIC_LOW,
};

enum { FIRMWARE_CASSETTE_SIZE = 409, FIRMWARE_LARGEST_SLOT = 0x1000 };

struct firmware_place {
    uint16_t address;
    uint16_t size;
};

struct firmware_identity {
    const char *id; /* in file names and JSON, so it never changes */
    const char *title;
    const char *sha1; /* NULL for an unrecognised ROM */
    enum firmware_slot slot;
    bool double_clock; /* timed for a 1.5 MHz machine */
};

struct firmware_place firmware_place(enum firmware_slot slot);

/* What these bytes are, given that they fill `slot`; NULL if we do not know them. */
const struct firmware_identity *firmware_recognise(enum firmware_slot slot, const uint8_t *bytes);

/* The identity of a ROM that the user vouches for. `slot` is a ROM socket. */
const struct firmware_identity *firmware_unrecognised(enum firmware_slot slot);

/* Whether to run `first` rather than `second` when one folder holds both. */
bool firmware_preferred(const struct firmware_identity *first,
                        const struct firmware_identity *second);

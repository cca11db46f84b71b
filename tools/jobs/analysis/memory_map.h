/* What lies at an address of a Microtan, apart from a program's own RAM. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The ROMs and devices that a program can depend on. */
enum machine_part {
    PART_TANBUG,
    PART_XBUG,
    PART_BASIC,
    PART_TANDOS,
    PART_CHUNKY_GRAPHICS,
    PART_FIRST_DEVICE = PART_CHUNKY_GRAPHICS,
    PART_FIRST_VIA,
    PART_SECOND_VIA,
    PART_ACIA,
    PART_SOUND,
    PART_COMBO,
    PART_DISK_CONTROLLER,
    PART_COUNT,
    PART_NONE = PART_COUNT,
};

/* The part that an instruction uses by reading, writing or calling `address`. The keyboard and the
 * screen, which every machine has, are PART_NONE. */
enum machine_part memory_map_part(uint16_t address, bool is_write);

/* As in "TANBUG" or "6551 serial port". */
const char *memory_map_part_name(enum machine_part part);

struct named_address {
    uint16_t address;
    enum { NAMED_FOR_ANY_USE, NAMED_FOR_READING, NAMED_FOR_WRITING } use;
    const char *name, *purpose;
};

enum { MEMORY_MAP_MOST_NAMES = 128 };

/* TANBUG's routines and variables, as its manual names them, and the I/O registers. In order of
 * address, and ending with a NULL name. */
extern const struct named_address memory_map_names[];

/* NULL if the address has no name. */
const struct named_address *memory_map_name(uint16_t address, bool is_write);

/* Finds the original firmware that a user has, and builds a ROM image from it.
 *
 * Firmware is a set of parts, at most one for each slot. A part is recognised by its hash,
 * never by its file's name. A slot that no file fills is left to the built-in firmware.
 *
 *     struct firmware firmware;
 *     uint8_t rom[FIRMWARE_ROM_SIZE];
 *     if (firmware_find(&firmware, path_or_null, error)) {
 *         firmware_build_rom(&firmware, rom);
 *     }
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libtape/base/error.h"
#include "tools/jobs/firmware/catalogue.h"

enum {
    FIRMWARE_ROM_START = 0xC000,
    FIRMWARE_ROM_SIZE = 0x4000,
    FIRMWARE_PATH_SIZE = 1024,
};

struct firmware_part {
    const struct firmware_identity *identity; /* NULL while the slot is empty */
    uint8_t bytes[FIRMWARE_LARGEST_SLOT];     /* as many as the slot holds */
    char source[FIRMWARE_PATH_SIZE];          /* the file that it came from */
};

/* All zeros is the empty set: the built-in firmware alone. */
struct firmware {
    struct firmware_part parts[FIRMWARE_SLOT_COUNT];
    char note[160]; /* what had to be mended in reading them, or "" */
};

/* The value of --firmware that shuts out every original. */
#define FIRMWARE_BUILT_IN "built-in"

/* Fills each slot from the first place that has a part for it: `path` (a file or a folder; may
 * be NULL), the folders in MICROTAN_FIRMWARE, then the user's data folder. The path
 * FIRMWARE_BUILT_IN leaves every slot empty. Fails if `path` cannot be read or holds no firmware.
 */
bool firmware_find(struct firmware *firmware, const char *path, struct tape_error *error);

/* Walks the same search, and calls `visit` with the contents of every file there
 * that holds firmware, in the order of the search. `place` counts the places from 0. */
struct firmware_visitor {
    void (*visit)(void *context, const struct firmware *contents, unsigned place);
    void *context;
};
bool firmware_survey(const char *path, const struct firmware_visitor *visitor,
                     struct tape_error *error);

bool firmware_has(const struct firmware *firmware, enum firmware_slot slot);
bool firmware_is_empty(const struct firmware *firmware);

/* Writes C000-FFFF: the parts that were found, over the built-in monitor. */
void firmware_build_rom(const struct firmware *firmware, uint8_t rom[FIRMWARE_ROM_SIZE]);

/* The processor clock that the tape routines in that ROM are timed for, in hertz. */
uint32_t firmware_clock_hz(const struct firmware *firmware);

/* Names the ROMs for a person, as in "TANBUG 2.3, XBUG, BASIC" or "the built-in monitor". */
void firmware_describe_rom(const struct firmware *firmware, char *text, size_t size);

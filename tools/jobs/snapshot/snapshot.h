/* Makes a snapshot into something that a tape or a serial loader can deliver.
 *
 * Every loader works in page zero and the stack, and the monitor scrolls the screen, so nothing
 * below 0400 can be loaded in its place. The snapshot becomes a self-extracting program instead,
 * which lies wholly at or above 0400. docs/emulator.md describes the result.
 *
 *     if (program.is_snapshot && !snapshot_make_loadable(&program, &outcome, error))
 *         return false;
 *     load_and_start(&program, program.entry);
 */
#pragma once

#include "libtape/base/error.h"
#include "libtape/program/program.h"

/* Whether BASIC's own pointer in the snapshot leads to a sound program. */
bool snapshot_holds_basic(const struct program *snapshot);

/* Cuts a snapshot that holds BASIC down to what SAVE would write. Returns whether memory had been
 * set aside above BASIC's, as for machine code, which is then lost. */
bool snapshot_take_basic(struct program *snapshot);

struct snapshot_store {
    uint16_t address;
    uint8_t value;
};

enum { SNAPSHOT_MOST_DEVICE_STORES = 18 };

/* The writes that set up the two 6522s as the snapshot had them. Returns how many. */
size_t snapshot_device_stores(const struct program_snapshot *state,
                              struct snapshot_store stores[SNAPSHOT_MOST_DEVICE_STORES]);

struct snapshot_outcome {
    bool lost_reserved_memory; /* BASIC only: see snapshot_take_basic */
    bool needs_more_ram;       /* it packs too badly to fit in its own RAM, and runs on above it */
    /* The only bytes that are not restored: so many of unused stack, from the stack pointer down.
     * The restorer ends there. */
    uint8_t stack_bytes_lost;
};

/* Replaces a snapshot with plain bytes. One that holds BASIC becomes that BASIC program. Any other
 * becomes one segment, whose entry point restores RAM, the screen, the 6522s and the registers and
 * goes on from the snapshot's own. On failure the snapshot is unchanged. */
bool snapshot_make_loadable(struct program *program, struct snapshot_outcome *outcome,
                            struct tape_error *error);

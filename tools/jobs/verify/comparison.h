/* Compares the bytes that a loader read from the tape with memory, with the decoder's reading, and
 * with a program that the user named. */
#pragma once

#include "emu/machine.h"
#include "libtape/program/program.h"
#include "tools/jobs/verify/cue_sheet.h"

struct mismatch {
    size_t count;
    uint16_t address; /* of the first */
    uint8_t found, wanted;
};

/* Where memory does not hold what the loader stored. An address with no RAM is always wrong. */
struct mismatch compare_with_memory(const struct program *received, const struct machine *machine);

struct disagreement {
    size_t count;         /* of addresses with two values, or that only one of the two has */
    uint16_t address;     /* of the first */
    int machine, decoder; /* the byte that each has there, or NO_BYTE */
};

enum { NO_BYTE = -1 };

/* Bytes that the decoder doubts are left out. */
struct disagreement compare_with_decoder(const struct program *received, const struct cue *cue);

/* Whether the records of a tape, between them, delivered a program. A record counts only if it
 * loaded, and agrees with the program at every address that they share. So another program at the
 * same addresses, elsewhere on the tape, neither helps nor hinders.
 *
 * Set `program`, and the rest to zero. */
struct delivery {
    const struct program *program;
    bool arrived[PROGRAM_ADDRESS_SPACE];
    struct mismatch nearest_miss; /* of the records that loaded but disagreed */
};

/* Takes account of a record that has loaded. Returns how many of its bytes count. */
size_t delivery_add(struct delivery *delivery, const struct program *received);

struct shortfall {
    size_t count;         /* of the program's bytes that no record delivered */
    uint16_t first, last; /* the first run of them */
};

struct shortfall delivery_shortfall(const struct delivery *delivery);

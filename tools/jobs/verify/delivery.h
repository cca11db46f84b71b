/* Whether the records of a tape, between them, delivered a program that the user named.
 *
 * A record counts only if it loaded, and agrees with the program at every address that they share.
 * So another program at the same addresses, elsewhere on the tape, neither helps nor hinders.
 */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/verify/comparison.h"

/* Set `program`, and the rest to zero. */
struct delivery {
    const struct program *program;
    bool arrived[PROGRAM_ADDRESS_SPACE];
    struct mismatch nearest_miss; /* of the records that loaded but disagreed */
};

/* Takes account of a record that has just loaded. Returns how many of its bytes count. */
size_t delivery_add(struct delivery *delivery, const struct cue *cue,
                    const struct machine *machine);

struct shortfall {
    size_t count;         /* of the program's bytes that no record delivered */
    uint16_t first, last; /* the first run of them */
};

struct shortfall delivery_shortfall(const struct delivery *delivery);

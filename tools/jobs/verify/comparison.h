/* Tells whether a load put the right bytes in memory, and not merely whether they are there. */
#pragma once

#include "emu/machine.h"
#include "tools/jobs/verify/cue_sheet.h"

struct mismatch {
    size_t count;
    uint16_t address; /* of the first */
    uint8_t found, wanted;
};

void mismatch_note(struct mismatch *mismatch, uint32_t address, uint8_t found, uint8_t wanted);

/* Before the load: gives each address of the payload a value other than the one that is due. It
 * spares the live stack and everything below `lowest`, where the loader works. */
void memory_spoil(struct machine *machine, const struct cue *cue, uint32_t lowest);

/* After it: compares RAM with what the receiver heard. A byte that the receiver doubted need only
 * have been written. An address with no RAM is always wrong. */
struct mismatch memory_compare(const struct machine *machine, const struct cue *cue);

/* A Combo module filled from a folder of socket images, as `eprom pack` writes it. */
#pragma once

#include "emu/combo.h"
#include "libtape/base/error.h"
#include "tools/cli/command.h"

/* Zero means the default. */
struct card_options {
    const char *folder;      /* --combo; NULL for no card */
    struct cli_address base; /* --combo-base */
    bool ram;                /* --combo-ram: the chips are 6116s */
    bool write_protect;      /* --combo-protect */
};

/* Those four options, for a command that has a machine. */
extern const struct cli_group card_option_group;

/* Sets up the card with a chip for each socket-NN.bin in the folder. Their size tells 2716s from
 * 2732s. The files are only read. With no folder the card is blank. */
bool card_load(const struct card_options *options, struct combo *combo, struct tape_error *error);

/* The base address that an option gives, or the default. Fails unless the card's links allow it. */
bool card_base(struct cli_address option, uint16_t *base, struct tape_error *error);

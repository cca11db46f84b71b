/* Lays programs out on a Combo module, one after another. */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/eprom/map.h"

struct pack {
    struct map map;
    uint8_t memory[COMBO_SOCKETS * COMBO_LARGEST_CHIP]; /* erased, where no program lies */
    size_t used;                                        /* up to the end of the last piece */
    bool align;
};

/* With `align`, each program starts a chip of its own, and so can be replaced by itself. */
void pack_init(struct pack *pack, enum combo_chip chip, bool align);

/* Each segment becomes a piece. `name` may hold any bytes. Fails if the card is too small. */
bool pack_add(struct pack *pack, const struct program *program, const char *name,
              struct tape_error *error);

unsigned pack_sockets_used(const struct pack *pack);

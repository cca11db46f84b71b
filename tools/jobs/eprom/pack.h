/* Lays programs out on a Combo module, one after another, and writes the folder of images. */
#pragma once

#include "libtape/base/output_file.h"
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

/* Whether pack_save may write every file that it might. */
bool pack_can_save(const char *folder, const struct output_policy *policy,
                   struct tape_error *error);

/* Writes an image for each socket in use, and the map. Images of other sockets, left in the folder
 * by an earlier pack, count as files to be replaced, and are removed. */
bool pack_save(const struct pack *pack, const char *folder, const struct output_policy *policy,
               struct tape_error *error);

/* Sorts everything that was heard into piles, one for each distinct block, and keeps the best
 * reading of each. Two versions of a program are two piles, however alike their headers. */
#pragma once

#include "libtape/recover/block.h"

/* What a decoder will hold, counting blocks and bytes once however often they are heard. */
enum { MOST_PILES = 20000, MOST_PILED_BYTES = 8 * 1024 * 1024 };

struct pile {
    const struct format *format;
    struct passage passage; /* all its takes merged; empty when a listener heard it */
    struct block block;
    struct recovered_take *takes;
    size_t take_count, take_capacity;
    uint32_t identity; /* from a listener */
    bool has_exec;
};

struct piles {
    struct pile *items;
    size_t count, capacity;
    size_t byte_count;
};

/* Takes over the passage's slots, even if it fails. */
bool piles_add_passage(struct piles *piles, struct passage *passage,
                       const struct signal_quality *quality, struct tape_error *error);

/* For those who make piles in other ways. It takes over the pile, even if it fails. */
bool piles_add(struct piles *piles, struct pile *pile, struct tape_error *error);
bool pile_add_takes(struct pile *pile, const struct recovered_take *takes, size_t count);
void pile_free(struct pile *pile);

void piles_free(struct piles *piles);

/* Whether two takes are the same moment of one recording, in different channels. */
bool takes_coincide(const struct recovered_take *a, const struct recovered_take *b);

/* Guesses where machine code starts. docs/understanding.md describes the method. */
#pragma once

#include "libtape/program/program.h"

enum { ENTRY_MOST_GUESSES = 3 };

struct entry_guesses {
    size_t count;                           /* 0 if the bytes are not code */
    uint16_t addresses[ENTRY_MOST_GUESSES]; /* the likeliest, and any that come close to it */
};

/* Ignores any entry point that the program has, and all of a snapshot below 0400. False if memory
 * runs out. */
bool entry_guess(const struct program *program, struct entry_guesses *guesses);

/* Finds the beacon of a turbo tape in a short piece of sound. As its true shape is known, the piece
 * also shows the tape's speed, and how to equalise it. */
#pragma once

#include "libtape/formats/turbo/equaliser.h"

#include <stdbool.h>

#define BEACON_PIECE_SECONDS 0.032
#define BEACON_SLOWEST 0.66
#define BEACON_FASTEST 1.5

enum {
    BEACON_HIGHEST_RATE = 64000,
    BEACON_MOST_SAMPLES = 2048, /* in a piece at that rate */
};

struct beacon {
    double speed; /* 1 is nominal */
    struct equaliser equaliser;
};

size_t beacon_piece_size(double rate);

/* Whether `piece` is a beacon; it is filtered in place. Tones are turned down at little cost. */
bool beacon_find(float *piece, double rate, struct beacon *beacon);

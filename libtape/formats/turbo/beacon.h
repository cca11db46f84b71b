/* Finds the beacon of a turbo tape in a short piece of sound. As its true shape is known, the piece
 * also shows the tape's speed, and how to equalise it. */
#pragma once

#include "libtape/dsp/filter_chain.h"

#include <stdbool.h>
#include <stddef.h>

/* Some 20 periods: enough to average hiss, and too few for flutter to blur the tenth harmonic. */
#define BEACON_PIECE_SECONDS 0.032

/* Little more than an octave, so that a period is seldom taken for its double. */
#define BEACON_SLOWEST 0.66
#define BEACON_FASTEST 1.5

enum {
    BEACON_HIGHEST_RATE = 80000, /* so that 96 kHz comes down to 48, and no further */
    BEACON_MOST_SAMPLES = 2560,  /* in a piece at that rate */
};

struct beacon {
    double speed;                  /* 1 is nominal */
    struct filter_chain equaliser; /* undoes what the recording did to level, phase and polarity */
};

size_t beacon_piece_size(double rate);

/* Whether `piece` is a beacon; it is filtered in place. Tones are turned down at little cost. */
bool beacon_find(float *piece, double rate, struct beacon *beacon);

/* Visits the ways in which a row of soft bytes might really read, the likeliest first, a round at a
 * time. A check can then weigh every guess that passes it against all those not yet visited.
 *
 * Odds are relative to the plain reading, in which each byte has its likeliest value. */
#pragma once

#include "libtape/recover/frame_run.h"

enum { MOST_CHANGES = 12 };

struct change {
    uint32_t position;
    uint8_t value;
    uint16_t effect; /* for the caller: what it does to a check */
    float cost;
};

struct guess {
    const struct change *changes[MOST_CHANGES];
    int count;
    double odds;
};

typedef void guess_visitor(void *context, const struct guess *guess);

struct guesses {
    struct change *changes;
    size_t change_count, capacity;
    double all_odds, visited_odds;
    float reached_cost;
    size_t budget; /* of steps */
};

/* Returns false when memory runs out. Beyond all hope, it lists no changes. */
bool guesses_init(struct guesses *guesses, const struct slot *slots, size_t count, size_t budget);

/* The first round visits only the plain reading. Returns false when no round is left. */
bool guesses_next_round(struct guesses *guesses, guess_visitor *visit, void *context);

double guesses_unvisited_odds(const struct guesses *guesses);
void guesses_free(struct guesses *guesses);

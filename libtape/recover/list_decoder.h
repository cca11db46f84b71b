/* List decoding. Visits the ways in which a row of soft bytes might really read, the likeliest
 * first, a round at a time. A check can then weigh every guess that passes it against all those not
 * yet visited.
 *
 * Odds are relative to the plain reading, in which each byte has its likeliest value. */
#pragma once

#include "libtape/recover/frame_run.h"

/* In one candidate. With more, no check of 16 bits could single it out. */
enum { MOST_CHANGES = 12 };

/* A search may stop when what it has not visited could add no more than this to the probability of
 * error: a fiftieth of what `repaired` allows. */
#define NEGLIGIBLE_ERROR_PROBABILITY (TOLERABLE_ERROR_PROBABILITY / 50)

struct change {
    uint32_t position;
    uint8_t value;
    uint16_t effect; /* for the caller: what it does to a check */
    float cost;
};

struct candidate {
    const struct change *changes[MOST_CHANGES];
    int count;
    double odds;
};

typedef void candidate_visitor(void *context, const struct candidate *candidate);

struct list_decoder {
    struct change *changes;
    size_t change_count, capacity;
    double all_odds, visited_odds;
    float reached_cost;
    size_t budget; /* of steps */
};

/* The list has no changes if the row has too many uncertain bytes to search. Returns false when
 * memory runs out. */
bool list_decoder_init(struct list_decoder *list, const struct slot *slots, size_t count,
                       size_t budget);

/* The first round visits only the plain reading. Returns false when no round is left. */
bool list_decoder_next_round(struct list_decoder *list, candidate_visitor *visit, void *context);

double list_decoder_unvisited_odds(const struct list_decoder *list);
void list_decoder_free(struct list_decoder *list);

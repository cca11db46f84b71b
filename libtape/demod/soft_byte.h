/* What a signal says of one byte: the few likeliest values, and how much less likely each is than
 * the first. A cost is the natural logarithm of such odds. */
#pragma once

#include <stdint.h>

/* Ten choices hold a reading and its single-bit errors, with one to spare. */
enum { SOFT_CHOICES = 10, BYTE_VALUES = 256 };

/* No single reading is believed beyond this cost. */
#define SOFT_HIGHEST_COST 40.0F

/* All zero is a byte of which nothing is known. */
struct soft_byte {
    uint8_t values[SOFT_CHOICES]; /* the likeliest first */
    uint8_t costs[SOFT_CHOICES];  /* in sixths */
    uint8_t cost_of_rest;         /* of each value that is not listed */
};

/* From the cost of each value, on any baseline. With a chance of `erasure_probability` the costs
 * mean nothing, as when the frame may be in the wrong place. */
struct soft_byte soft_byte_from_costs(const float costs[BYTE_VALUES], float erasure_probability);

/* A value that is certain, but for that chance. */
struct soft_byte soft_byte_of(uint8_t value, float erasure_probability);

void soft_byte_costs(const struct soft_byte *byte, float costs[BYTE_VALUES]);

/* The same reading, with a further chance that it means nothing. */
struct soft_byte soft_byte_weaken(const struct soft_byte *byte, float erasure_probability);

/* Two readings of one byte. `independence` is 1 when their noise is unrelated, and 0 when it is
 * the same, so that the second adds nothing. */
struct soft_byte soft_byte_combine(const struct soft_byte *a, const struct soft_byte *b,
                                   float independence);

/* The cost of the value at a place in the list; from SOFT_CHOICES on, that of the rest. */
float soft_byte_cost(const struct soft_byte *byte, int place);

/* The cost of the second likeliest value. */
float soft_byte_margin(const struct soft_byte *byte);

/* The chance that the likeliest value is wrong; and that all the listed ones are. */
float soft_byte_error_probability(const struct soft_byte *byte);
float soft_byte_unlisted_chance(const struct soft_byte *byte);

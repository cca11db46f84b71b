#include "libtape/demod/soft_byte.h"

#include "libtape/dsp/dsp.h"

#include <stdbool.h>

/* The finest steps in which SOFT_HIGHEST_COST fits a byte. */
enum { STEPS_IN_COST = 6, UNLISTED = BYTE_VALUES - SOFT_CHOICES };

static uint8_t pack(float cost) {
    return (uint8_t)(dsp_clamp(cost, 0, SOFT_HIGHEST_COST) * STEPS_IN_COST + 0.5F);
}

static float unpack(uint8_t packed) {
    return (float)packed / STEPS_IN_COST;
}

static float odds(float cost) {
    return cost < SOFT_HIGHEST_COST ? expf(-cost) : 0;
}

/* Lists the cheapest values, leaving out the hopeless, and returns how many there are. */
static int list_cheapest(const float costs[BYTE_VALUES], uint8_t values[SOFT_CHOICES],
                         float listed[SOFT_CHOICES]) {
    /* Most groups of values can be passed over by their cheapest. */
    enum { GROUP = 4 * QUAD };
    float cheapest[BYTE_VALUES / GROUP];
    float lowest = INFINITY;
    for (int group = 0; group < BYTE_VALUES / GROUP; group++) {
        quad negated = -quad_load(costs + group * GROUP);
        for (int i = QUAD; i < GROUP; i += QUAD)
            negated = quad_max(negated, -quad_load(costs + group * GROUP + i));
        cheapest[group] = -quad_highest(negated);
        lowest = dsp_min(lowest, cheapest[group]);
    }
    float limit = SOFT_HIGHEST_COST;
    int count = 0;
    for (int value = 0; value < BYTE_VALUES; value++) {
        if (value % GROUP == 0 && cheapest[value / GROUP] - lowest >= limit) {
            value += GROUP - 1;
            continue;
        }
        float cost = costs[value] - lowest;
        if (cost < limit) {
            int at = count < SOFT_CHOICES ? count++ : count - 1;
            for (; at > 0 && listed[at - 1] > cost; at--) {
                listed[at] = listed[at - 1];
                values[at] = values[at - 1];
            }
            listed[at] = cost;
            values[at] = (uint8_t)value;
            limit = count == SOFT_CHOICES ? listed[count - 1] : limit;
        }
    }
    return count;
}

/* The odds of the values that are not listed, together. Those far behind the last are too few to
 * count. */
static double odds_of_rest(const float costs[BYTE_VALUES], const uint8_t values[SOFT_CHOICES]) {
    float lowest = costs[values[0]];
    float last = costs[values[SOFT_CHOICES - 1]];
    double rest = 0;
    for (int value = 0; value < BYTE_VALUES; value++) {
        bool is_listed =
            costs[value] < last || (costs[value] == last && value <= values[SOFT_CHOICES - 1]);
        rest += !is_listed && costs[value] < last + 6 ? odds(costs[value] - lowest) : 0;
    }
    return rest;
}

struct soft_byte soft_byte_from_costs(const float costs[BYTE_VALUES], float erasure_probability) {
    struct soft_byte byte = {0};
    float listed[SOFT_CHOICES];
    int count = list_cheapest(costs, byte.values, listed);
    double rest = count == SOFT_CHOICES ? odds_of_rest(costs, byte.values) : 0;
    double all = rest;
    for (int i = 0; i < count; i++)
        all += odds(listed[i]);
    double floor =
        all * erasure_probability / (1.0001 - erasure_probability) / BYTE_VALUES + DSP_TINY;
    byte.cost_of_rest = pack(logf((float)((1 + floor) / (rest / UNLISTED + floor))));
    for (int i = 0; i < count; i++)
        byte.costs[i] = pack(logf((float)((1 + floor) / (odds(listed[i]) + floor))));
    /* The list is filled up with values that cost what the rest do. */
    for (int value = 0; count < SOFT_CHOICES; value++) {
        if (memchr(byte.values, value, (size_t)count) == NULL) {
            byte.values[count] = (uint8_t)value;
            byte.costs[count++] = byte.cost_of_rest;
        }
    }
    return byte;
}

struct soft_byte soft_byte_of(uint8_t value, float erasure_probability) {
    float costs[BYTE_VALUES];
    for (int other = 0; other < BYTE_VALUES; other++)
        costs[other] = other == value ? 0 : SOFT_HIGHEST_COST;
    return soft_byte_from_costs(costs, erasure_probability);
}

void soft_byte_costs(const struct soft_byte *byte, float costs[BYTE_VALUES]) {
    for (int value = 0; value < BYTE_VALUES; value++)
        costs[value] = unpack(byte->cost_of_rest);
    for (int i = 0; i < SOFT_CHOICES; i++)
        costs[byte->values[i]] = unpack(byte->costs[i]);
}

struct soft_byte soft_byte_weaken(const struct soft_byte *byte, float erasure_probability) {
    float costs[BYTE_VALUES];
    soft_byte_costs(byte, costs);
    return soft_byte_from_costs(costs, erasure_probability);
}

struct soft_byte soft_byte_combine(const struct soft_byte *a, const struct soft_byte *b,
                                   float independence) {
    float costs[BYTE_VALUES];
    float others[BYTE_VALUES];
    soft_byte_costs(a, costs);
    soft_byte_costs(b, others);
    for (int value = 0; value < BYTE_VALUES; value++) {
        costs[value] = dsp_max(costs[value], others[value]) +
                       independence * dsp_min(costs[value], others[value]);
    }
    return soft_byte_from_costs(costs, 0);
}

float soft_byte_cost(const struct soft_byte *byte, int place) {
    return unpack(place < SOFT_CHOICES ? byte->costs[place] : byte->cost_of_rest);
}

float soft_byte_margin(const struct soft_byte *byte) {
    return unpack(byte->costs[1]);
}

static float unlisted_odds(const struct soft_byte *byte) {
    return UNLISTED * odds(unpack(byte->cost_of_rest));
}

static float odds_against(const struct soft_byte *byte) {
    float sum = unlisted_odds(byte);
    for (int i = 1; i < SOFT_CHOICES; i++)
        sum += odds(unpack(byte->costs[i]));
    return sum;
}

float soft_byte_error_probability(const struct soft_byte *byte) {
    float against = odds_against(byte);
    return against / (1 + against);
}

float soft_byte_unlisted_chance(const struct soft_byte *byte) {
    return unlisted_odds(byte) / (1 + odds_against(byte));
}

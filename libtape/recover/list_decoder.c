#include "libtape/recover/list_decoder.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A candidate that costs more than this is less likely than a hidden fault that passes a CRC. */
#define HIGHEST_COST 24.0F

/* All 256 values of a byte are tried if its erasure probability is over 1 in 400, until the list
 * has so many changes. Other unlisted values count as unvisited, which is safe but less decisive.
 */
#define HIGHEST_UNLISTED_COST 11.5F
#define MOST_CHANGES_FOR_UNLISTED 200000

/* Each round walks over the earlier ones again. Smaller rounds can stop sooner, but repeat more. */
#define ROUND_COST 2.0F

/* With this much against the plain reading, no check of 16 bits can pick one guess out. */
#define HOPELESS_COST 20.0
#define HIGHEST_ODDS 1e30 /* keeps the sums finite */

static bool add_change(struct list_decoder *list, size_t position, int value, float cost) {
    if (!array_reserve(&list->changes, &list->capacity, list->change_count + 1,
                       sizeof(struct change)))
        return false;
    list->changes[list->change_count++] =
        (struct change){.position = (uint32_t)position, .value = (uint8_t)value, .cost = cost};
    return true;
}

static bool add_changes(struct list_decoder *list, size_t position, const struct soft_byte *byte) {
    if (soft_byte_margin(byte) >= HIGHEST_COST)
        return true;
    bool tries_all = soft_byte_cost(byte, SOFT_CHOICES) < HIGHEST_UNLISTED_COST &&
                     list->change_count < MOST_CHANGES_FOR_UNLISTED;
    float limit =
        tries_all ? HIGHEST_COST : fminf(HIGHEST_COST, soft_byte_cost(byte, SOFT_CHOICES));
    float costs[BYTE_VALUES];
    soft_byte_costs(byte, costs);
    for (int value = 0; value < BYTE_VALUES; value++)
        if (value != byte->values[0] && costs[value] < limit &&
            !add_change(list, position, value, costs[value]))
            return false;
    return true;
}

static int by_cost(const void *a, const void *b) {
    const struct change *first = a;
    const struct change *second = b;
    if (first->cost != second->cost)
        return first->cost < second->cost ? -1 : 1;
    return first->position != second->position ? (int)first->position - (int)second->position
                                               : first->value - second->value;
}

bool list_decoder_init(struct list_decoder *list, const struct slot *slots, size_t count,
                       size_t budget) {
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost -= log1p(-(double)soft_byte_error_probability(&slots[i].byte));
    *list = (struct list_decoder){
        .all_odds = fmin(exp(cost), HIGHEST_ODDS), .reached_cost = -1, .budget = budget};
    for (size_t i = 0; i < count && cost < HOPELESS_COST; i++) {
        if (!add_changes(list, i, &slots[i].byte)) {
            list_decoder_free(list);
            return false;
        }
    }
    if (list->change_count > 0)
        qsort(list->changes, list->change_count, sizeof(struct change), by_cost);
    return true;
}

struct round {
    struct list_decoder *list;
    candidate_visitor *visit;
    void *context;
    float highest_cost;
    struct candidate candidate;
};

static bool changes_position(const struct candidate *candidate, uint32_t position) {
    for (int i = 0; i < candidate->count; i++)
        if (candidate->changes[i]->position == position)
            return true;
    return false;
}

/* Adds to the candidate each change from `next` on, depth first. */
static void extend(struct round *round, size_t next, float cost) {
    struct list_decoder *list = round->list;
    struct candidate *candidate = &round->candidate;
    for (size_t i = next; i < list->change_count && list->budget > 0; i++) {
        const struct change *change = &list->changes[i];
        float total = cost + change->cost;
        if (total >= round->highest_cost)
            return;
        list->budget--;
        if (changes_position(candidate, change->position))
            continue;
        candidate->changes[candidate->count++] = change;
        if (total >= list->reached_cost) {
            candidate->odds = expf(-total);
            list->visited_odds += candidate->odds;
            round->visit(round->context, candidate);
        }
        if (candidate->count < MOST_CHANGES)
            extend(round, i + 1, total);
        candidate->count--;
    }
}

bool list_decoder_next_round(struct list_decoder *list, candidate_visitor *visit, void *context) {
    if (list->reached_cost < 0) {
        list->reached_cost = 0;
        list->visited_odds = 1;
        visit(context, &(struct candidate){.odds = 1});
        return true;
    }
    if (list->budget == 0 || list->reached_cost >= HIGHEST_COST)
        return false;
    struct round round = {list, visit, context, list->reached_cost + ROUND_COST};
    extend(&round, 0, 0);
    list->reached_cost = round.highest_cost;
    return true;
}

double list_decoder_unvisited_odds(const struct list_decoder *list) {
    return fmax(list->all_odds - list->visited_odds, 0);
}

void list_decoder_free(struct list_decoder *list) {
    free(list->changes);
    *list = (struct list_decoder){0};
}

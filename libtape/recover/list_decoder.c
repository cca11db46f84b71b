#include "libtape/recover/list_decoder.h"

#include "libtape/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HIGHEST_COST 24.0F
#define HIGHEST_UNLISTED_COST 11.5F
#define MOST_CHANGES_FOR_UNLISTED 200000
#define ROUND_COST 2.0F

/* With this much against the plain reading, no check of 16 bits can pick one guess out. */
#define HOPELESS_COST 20.0
#define HIGHEST_ODDS 1e30

static bool add_change(struct guesses *guesses, size_t position, int value, float cost) {
    if (!array_reserve(&guesses->changes, &guesses->capacity, guesses->change_count + 1,
                       sizeof(struct change)))
        return false;
    guesses->changes[guesses->change_count++] =
        (struct change){.position = (uint32_t)position, .value = (uint8_t)value, .cost = cost};
    return true;
}

static bool add_changes(struct guesses *guesses, size_t position, const struct soft_byte *byte) {
    if (soft_byte_margin(byte) >= HIGHEST_COST)
        return true;
    bool tries_all = soft_byte_cost(byte, SOFT_CHOICES) < HIGHEST_UNLISTED_COST &&
                     guesses->change_count < MOST_CHANGES_FOR_UNLISTED;
    float limit =
        tries_all ? HIGHEST_COST : fminf(HIGHEST_COST, soft_byte_cost(byte, SOFT_CHOICES));
    float costs[BYTE_VALUES];
    soft_byte_costs(byte, costs);
    for (int value = 0; value < BYTE_VALUES; value++)
        if (value != byte->values[0] && costs[value] < limit &&
            !add_change(guesses, position, value, costs[value]))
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

bool guesses_init(struct guesses *guesses, const struct slot *slots, size_t count, size_t budget) {
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost -= log1p(-(double)soft_byte_doubt(&slots[i].byte));
    *guesses = (struct guesses){
        .all_odds = fmin(exp(cost), HIGHEST_ODDS), .reached_cost = -1, .budget = budget};
    for (size_t i = 0; i < count && cost < HOPELESS_COST; i++) {
        if (!add_changes(guesses, i, &slots[i].byte)) {
            guesses_free(guesses);
            return false;
        }
    }
    if (guesses->change_count > 0)
        qsort(guesses->changes, guesses->change_count, sizeof(struct change), by_cost);
    return true;
}

struct round {
    struct guesses *guesses;
    guess_visitor *visit;
    void *context;
    float highest_cost;
    struct guess guess;
};

static bool changes_position(const struct guess *guess, uint32_t position) {
    for (int i = 0; i < guess->count; i++)
        if (guess->changes[i]->position == position)
            return true;
    return false;
}

/* Adds to the guess each change from `next` on, depth first. */
static void extend(struct round *round, size_t next, float cost) {
    struct guesses *guesses = round->guesses;
    struct guess *guess = &round->guess;
    for (size_t i = next; i < guesses->change_count && guesses->budget > 0; i++) {
        const struct change *change = &guesses->changes[i];
        float total = cost + change->cost;
        if (total >= round->highest_cost)
            return;
        guesses->budget--;
        if (changes_position(guess, change->position))
            continue;
        guess->changes[guess->count++] = change;
        if (total >= guesses->reached_cost) {
            guess->odds = expf(-total);
            guesses->visited_odds += guess->odds;
            round->visit(round->context, guess);
        }
        if (guess->count < MOST_CHANGES)
            extend(round, i + 1, total);
        guess->count--;
    }
}

bool guesses_next_round(struct guesses *guesses, guess_visitor *visit, void *context) {
    if (guesses->reached_cost < 0) {
        guesses->reached_cost = 0;
        guesses->visited_odds = 1;
        visit(context, &(struct guess){.odds = 1});
        return true;
    }
    if (guesses->budget == 0 || guesses->reached_cost >= HIGHEST_COST)
        return false;
    struct round round = {guesses, visit, context, guesses->reached_cost + ROUND_COST};
    extend(&round, 0, 0);
    guesses->reached_cost = round.highest_cost;
    return true;
}

double guesses_unvisited_odds(const struct guesses *guesses) {
    return fmax(guesses->all_odds - guesses->visited_odds, 0);
}

void guesses_free(struct guesses *guesses) {
    free(guesses->changes);
    *guesses = (struct guesses){0};
}

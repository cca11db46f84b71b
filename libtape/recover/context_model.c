#include "libtape/recover/context_model.h"

#include <math.h>
#include <stdlib.h>

/* Bytes of context on each side. Four span an instruction, or most of a word. */
enum { LONGEST_CONTEXT = 4 };

/* Bounds the time in a block that is mostly one value. */
enum { MOST_MATCHES = 2048 };

/* The two sides are not independent witnesses, since a repeat has both. */
#define INDEPENDENCE 0.7F

bool context_model_init(struct context_model *model, const struct stretch *block) {
    *model = (struct context_model){block, malloc((block->size + 1) * sizeof *model->positions)};
    if (model->positions == NULL)
        return false;
    for (size_t at = 0; at < block->size; at++)
        model->firsts[block->data[at]] += stretch_is_legible(block, at) ? 1 : 0;
    for (int value = 1; value <= BYTE_VALUES; value++)
        model->firsts[value] += model->firsts[value - 1];
    for (size_t at = block->size; at-- > 0;)
        if (stretch_is_legible(block, at))
            model->positions[--model->firsts[block->data[at]]] = (uint32_t)at;
    return true;
}

void context_model_free(struct context_model *model) {
    free(model->positions);
}

bool context_model_applies(const struct context_model *model, size_t offset) {
    return stretch_is_legible(model->block, offset - 1) ||
           stretch_is_legible(model->block, offset + 1);
}

static float overall_chance(const struct context_model *model, int value) {
    return (float)(model->firsts[value + 1] - model->firsts[value] + 1) /
           (float)(model->firsts[BYTE_VALUES] + BYTE_VALUES);
}

/* How many neighbours two bytes share on the side that `step` leads to. */
static int shared_context(const struct stretch *block, size_t a, size_t b, size_t step) {
    int length = 0;
    for (a += step, b += step; length < LONGEST_CONTEXT; a += step, b += step, length++)
        if (!stretch_is_legible(block, a) || !stretch_is_legible(block, b) ||
            block->data[a] != block->data[b])
            break;
    return length;
}

/* `counts[n]` has the values that were seen beside at least n + 1 of the same neighbours. */
static void count_matches(const struct context_model *model, size_t offset, size_t step,
                          float counts[LONGEST_CONTEXT][BYTE_VALUES]) {
    const struct stretch *block = model->block;
    if (!stretch_is_legible(block, offset + step))
        return;
    const uint32_t *range = &model->firsts[block->data[offset + step]];
    const size_t stride = 1 + (range[1] - range[0]) / MOST_MATCHES;
    for (size_t i = range[0]; i < range[1]; i += stride) {
        const size_t other = model->positions[i] - step;
        if (other == offset || !stretch_is_legible(block, other))
            continue;
        for (int length = shared_context(block, offset, other, step); length > 0; length--)
            counts[length - 1][block->data[other]]++;
    }
}

/* A context that has been followed by many different values says less than its counts suggest. */
static void refine(float chances[BYTE_VALUES], const float counts[BYTE_VALUES]) {
    float total = 0, escape = 1;
    for (int value = 0; value < BYTE_VALUES; value++) {
        total += counts[value];
        escape += counts[value] > 0 ? 1.0F : 0.0F;
    }
    for (int value = 0; value < BYTE_VALUES; value++)
        chances[value] = (counts[value] + escape * chances[value]) / (total + escape);
}

static void weigh_side(const struct context_model *model, size_t offset, size_t step,
                       float weights[BYTE_VALUES]) {
    float counts[LONGEST_CONTEXT][BYTE_VALUES] = {{0}};
    count_matches(model, offset, step, counts);
    float chances[BYTE_VALUES];
    for (int value = 0; value < BYTE_VALUES; value++)
        chances[value] = overall_chance(model, value);
    for (int length = 0; length < LONGEST_CONTEXT; length++)
        refine(chances, counts[length]);
    for (int value = 0; value < BYTE_VALUES; value++)
        weights[value] += INDEPENDENCE * logf(chances[value] / overall_chance(model, value));
}

void context_model_predict(const struct context_model *model, size_t offset,
                           float weights[BYTE_VALUES]) {
    for (int value = 0; value < BYTE_VALUES; value++)
        weights[value] = logf(overall_chance(model, value));
    weigh_side(model, offset, (size_t)-1, weights);
    weigh_side(model, offset, 1, weights);
}

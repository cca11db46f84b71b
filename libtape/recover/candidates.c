#include "libtape/recover/candidates.h"

#include "libtape/recover/context_model.h"
#include "libtape/recover/frame_run.h"

#include <math.h>
#include <stdlib.h>

/* A sum says next to nothing about any one of more unclear bytes than these. */
enum { MOST_WEIGHED = 12 };

/* A little above the 1 in 256 of a byte that nothing is known of. */
#define LEAST_PROBABILITY 0.005F

/* The chance that a byte is unlike the rest of its program. It lets a clear signal win. */
#define SURPRISE_CHANCE 0.05F

/* What the unclear bytes of one block are weighed by. */
struct evidence {
    const struct format *format;
    const struct unsure_block *block;
    bool has_address;
    struct stretch bytes;
    struct context_model model;
};

struct distribution {
    float of[BYTE_VALUES];
};

static void normalise(struct distribution *distribution) {
    float total = 0;
    for (int value = 0; value < BYTE_VALUES; value++)
        total += distribution->of[value];
    for (int value = 0; value < BYTE_VALUES; value++)
        distribution->of[value] /= total;
}

static struct distribution as_heard(const struct slot *slot) {
    struct distribution heard;
    soft_byte_costs(&slot->byte, heard.of);
    for (int value = 0; value < BYTE_VALUES; value++)
        heard.of[value] = expf(-heard.of[value]);
    normalise(&heard);
    return heard;
}

static struct distribution from_context(const struct evidence *evidence, size_t at) {
    struct distribution expected;
    context_model_predict(&evidence->model, at, expected.of);
    if (evidence->format->weigh_values != NULL && evidence->has_address &&
        !slot_is(&evidence->block->slots[at], SLOT_ADRIFT))
        evidence->format->weigh_values(&evidence->bytes, at, expected.of);
    for (int value = 0; value < BYTE_VALUES; value++)
        expected.of[value] = expf(expected.of[value]);
    normalise(&expected);
    return expected;
}

static struct distribution in_context(const struct evidence *evidence, const struct slot *slot) {
    const size_t at = (size_t)(slot - evidence->block->slots);
    struct distribution odds = as_heard(slot);
    if (!context_model_applies(&evidence->model, at))
        return odds;
    const struct distribution expected = from_context(evidence, at);
    for (int value = 0; value < BYTE_VALUES; value++)
        odds.of[value] *=
            expected.of[value] * (1 - SURPRISE_CHANCE) + SURPRISE_CHANCE / BYTE_VALUES;
    normalise(&odds);
    return odds;
}

/* What a block's sum leaves for its unclear bytes, once the clear ones are taken from it. */
struct remainder {
    const struct slot *unclear[MOST_WEIGHED];
    size_t count;
    struct distribution total;
    float fault_chance; /* that one of the clear ones is wrong after all */
};

static bool find_remainder(const struct unsure_block *block, struct remainder *remainder) {
    const struct slot *check = block->slots + block->size;
    if (block->check != CHECK_SUM8 || slot_is(check, SLOT_ADRIFT))
        return false;
    *remainder = (struct remainder){.fault_chance = (float)block->fault_chance};
    uint8_t clear_sum = 0;
    for (const struct slot *slot = block->slots; slot < check; slot++) {
        const float error_probability = soft_byte_error_probability(&slot->byte);
        if (error_probability < TOLERABLE_ERROR_PROBABILITY) {
            clear_sum += slot->byte.values[0];
            remainder->fault_chance = fminf(remainder->fault_chance + error_probability, 1);
        } else if (remainder->count < MOST_WEIGHED) {
            remainder->unclear[remainder->count++] = slot;
        } else {
            return false;
        }
    }
    const struct distribution sum = as_heard(check);
    for (int value = 0; value < BYTE_VALUES; value++)
        remainder->total.of[value] = sum.of[(uint8_t)(value + clear_sum)];
    return true;
}

static struct distribution subtract(const struct distribution *a, const struct distribution *b) {
    struct distribution difference = {0};
    for (int value = 0; value < BYTE_VALUES; value++)
        for (int other = 0; other < BYTE_VALUES; other++)
            difference.of[value] += a->of[(uint8_t)(value + other)] * b->of[other];
    return difference;
}

static void weigh_by_sum(const struct evidence *evidence, const struct remainder *remainder,
                         const struct slot *slot, struct distribution *odds) {
    struct distribution left = remainder->total;
    for (size_t i = 0; i < remainder->count; i++) {
        if (remainder->unclear[i] != slot) {
            const struct distribution other = in_context(evidence, remainder->unclear[i]);
            left = subtract(&left, &other);
        }
    }
    for (int value = 0; value < BYTE_VALUES; value++)
        odds->of[value] *=
            left.of[value] * (1 - remainder->fault_chance) + remainder->fault_chance / BYTE_VALUES;
    normalise(odds);
}

static struct byte_candidates likeliest(size_t offset, struct distribution odds) {
    struct byte_candidates candidates = {.offset = offset};
    while (candidates.count < MOST_CANDIDATES) {
        int best = 0;
        for (int value = 0; value < BYTE_VALUES; value++)
            best = odds.of[value] > odds.of[best] ? value : best;
        if (odds.of[best] < LEAST_PROBABILITY)
            break;
        candidates.items[candidates.count].value = (uint8_t)best;
        candidates.items[candidates.count++].probability = odds.of[best];
        odds.of[best] = 0;
    }
    return candidates;
}

static void visit_block(const struct recovered_file *file, const struct evidence *evidence,
                        candidates_visitor *visit, void *context) {
    const struct unsure_block *block = evidence->block;
    struct remainder remainder = {0};
    const bool has_sum = find_remainder(block, &remainder);
    for (size_t at = 0; at < block->size; at++) {
        const float error_probability = evidence->bytes.error_probabilities[at];
        if (error_probability <= LISTED_ERROR_PROBABILITY ||
            file->bytes[block->offset + at].error_probability <= LISTED_ERROR_PROBABILITY)
            continue;
        struct distribution odds = in_context(evidence, &block->slots[at]);
        if (has_sum && error_probability >= TOLERABLE_ERROR_PROBABILITY)
            weigh_by_sum(evidence, &remainder, &block->slots[at], &odds);
        const struct byte_candidates candidates = likeliest(block->offset + at, odds);
        visit(context, &candidates);
    }
}

static bool weigh_block(const struct recovered_file *file, const struct unsure_block *block,
                        candidates_visitor *visit, void *context) {
    float *errors = malloc((block->size + 1) * sizeof *errors);
    if (errors == NULL)
        return false;
    for (size_t at = 0; at < block->size; at++)
        errors[at] = soft_byte_error_probability(&block->slots[at].byte);
    struct evidence evidence = {
        .format = file->format,
        .block = block,
        .has_address = file->has_address && !file->address_is_doubtful,
        .bytes = {.start = file->record.start + (uint32_t)block->offset,
                  .data = file->record.data + block->offset,
                  .error_probabilities = errors,
                  .size = block->size,
                  .end = block->size},
    };
    const bool has_memory = context_model_init(&evidence.model, &evidence.bytes);
    if (has_memory)
        visit_block(file, &evidence, visit, context);
    context_model_free(&evidence.model);
    free(errors);
    return has_memory;
}

bool candidates_visit(const struct recovered_file *file, candidates_visitor *visit, void *context) {
    for (size_t i = 0; file->status == RECOVERED_DAMAGED && i < file->unsure_block_count; i++) {
        const struct unsure_block *block = &file->unsure_blocks[i];
        if (!block->is_mended && !weigh_block(file, block, visit, context))
            return false;
    }
    return true;
}

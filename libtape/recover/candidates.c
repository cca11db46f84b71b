#include "libtape/recover/candidates.h"

#include "libtape/recover/frame_run.h"

#include <math.h>

/* A sum says next to nothing about any one of more unclear bytes than these. */
enum { MOST_WEIGHED = 12 };

/* A little above the 1 in 256 of a byte that nothing is known of. */
#define LEAST_PROBABILITY 0.005F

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

static void weigh_by_sum(const struct remainder *remainder, const struct slot *slot,
                         struct distribution *odds) {
    struct distribution left = remainder->total;
    for (size_t i = 0; i < remainder->count; i++) {
        if (remainder->unclear[i] != slot) {
            const struct distribution other = as_heard(remainder->unclear[i]);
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

void candidates_visit(const struct recovered_file *file, candidates_visitor *visit, void *context) {
    for (size_t i = 0; file->status == RECOVERED_DAMAGED && i < file->unsure_block_count; i++) {
        const struct unsure_block *block = &file->unsure_blocks[i];
        struct remainder remainder = {0};
        const bool has_sum = find_remainder(block, &remainder);
        for (size_t at = 0; !block->is_mended && at < block->size; at++) {
            const struct slot *slot = &block->slots[at];
            const float error_probability = soft_byte_error_probability(&slot->byte);
            if (error_probability <= LISTED_ERROR_PROBABILITY ||
                file->bytes[block->offset + at].error_probability <= LISTED_ERROR_PROBABILITY)
                continue;
            struct distribution odds = as_heard(slot);
            if (has_sum && error_probability >= TOLERABLE_ERROR_PROBABILITY)
                weigh_by_sum(&remainder, slot, &odds);
            const struct byte_candidates candidates = likeliest(block->offset + at, odds);
            visit(context, &candidates);
        }
    }
}

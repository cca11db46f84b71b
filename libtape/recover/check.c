#include "libtape/recover/check.h"

#include "libtape/base/crc.h"
#include "libtape/recover/list_decoder.h"

#include <math.h>
#include <stdlib.h>

/* Steps of list decoding for one block, which take about 10 ms. They cover every pair of values of
 * two lost bytes, with room for a few unclear ones. */
enum { SEARCH_BUDGET = 1500000 };

/* When a fault that the signal does not show is likelier than this, every byte is listed. Lower,
 * and a block with one honest dropout would list them all too. */
#define TOLERABLE_HIDDEN_FAULT 0.02

/* If another byte is wrong, the value that the check gives a lost one is any of 256. That it fits a
 * run is worth 128 to 1 if half the bytes between equal ones are equal too; this takes a sixteenth.
 */
#define COMPLETED_RUN_ODDS 16

size_t check_width(enum block_check check) {
    return check == CHECK_CRC16 ? 2 : (size_t)(check == CHECK_SUM8);
}

struct search {
    enum block_check check;
    uint16_t syndrome; /* of the plain reading: 0 when it passes */
    struct candidate best;
    double passing_odds;
};

static void try_guess(void *context, const struct candidate *candidate) {
    struct search *search = context;
    unsigned syndrome = search->syndrome;
    for (int i = 0; i < candidate->count; i++) {
        unsigned effect = candidate->changes[i]->effect;
        syndrome = search->check == CHECK_CRC16 ? syndrome ^ effect : (syndrome + effect) & 0xFF;
    }
    if (syndrome == 0) {
        search->passing_odds += candidate->odds;
        search->best = candidate->odds > search->best.odds ? *candidate : search->best;
    }
}

static uint16_t syndrome_of(const struct check_task *task) {
    uint16_t syndrome = 0;
    for (size_t i = 0; i < task->data_size + check_width(task->check); i++) {
        uint8_t value = task->slots[i].byte.values[0];
        if (task->check == CHECK_CRC16)
            syndrome = crc16_update(syndrome, &value, 1);
        else
            syndrome = (uint8_t)(i < task->data_size ? syndrome + value : syndrome - value);
    }
    return syndrome;
}

/* A CRC is linear, so a change's effect is the sum of those of the bits that it flips. */
static bool set_crc_effects(const struct check_task *task, struct list_decoder *list) {
    size_t size = task->data_size + check_width(task->check);
    uint16_t(*by_bit)[8] = malloc(size * sizeof *by_bit);
    if (by_bit == NULL)
        return false;
    for (size_t i = size; i-- > 0;) {
        for (int bit = 0; bit < 8; bit++) {
            uint8_t byte = (uint8_t)(i + 1 == size ? 1 << bit : 0);
            by_bit[i][bit] = crc16_update(i + 1 == size ? 0 : by_bit[i + 1][bit], &byte, 1);
        }
    }
    for (size_t i = 0; i < list->change_count; i++) {
        struct change *change = &list->changes[i];
        unsigned flipped = change->value ^ task->slots[change->position].byte.values[0];
        for (int bit = 0; bit < 8; bit++)
            change->effect ^= (flipped >> bit & 1) != 0 ? by_bit[change->position][bit] : 0;
    }
    free(by_bit);
    return true;
}

static bool set_effects(const struct check_task *task, struct list_decoder *list) {
    if (task->check == CHECK_CRC16)
        return set_crc_effects(task, list);
    for (size_t i = 0; i < list->change_count; i++) {
        struct change *change = &list->changes[i];
        int rise = change->value - task->slots[change->position].byte.values[0];
        change->effect = (uint8_t)(change->position < task->data_size ? rise : -rise);
    }
    return true;
}

/* The chance that two neighbouring bytes are both erasures. One misplaced frame usually spoils the
 * next, so this is the lesser of their two chances, and not the product that list decoding takes.
 */
static double chance_of_paired_faults(const struct slot *slots, size_t count) {
    double chance = 0;
    float before = 0;
    for (size_t i = 0; i < count; i++) {
        float unlisted = soft_byte_unlisted_chance(&slots[i].byte);
        chance += fminf(before, unlisted);
        before = unlisted;
    }
    return fmin(chance, 1);
}

static enum byte_origin origin_of(const struct slot *slot) {
    if (!slot_is(slot, SLOT_HEARD))
        return ORIGIN_LOST;
    if (slot_is(slot, SLOT_MERGED))
        return ORIGIN_MERGED;
    return slot_is(slot, SLOT_CLEAR) ? ORIGIN_READ : ORIGIN_CLOSE;
}

/* Returns the chance that any byte is wrong. */
static double read_plainly(const struct check_task *task, uint8_t *data,
                           struct recovered_byte *bytes) {
    double all_right = 1;
    for (size_t i = 0; i < task->data_size; i++) {
        const struct slot *slot = &task->slots[i];
        data[i] = slot->byte.values[0];
        bytes[i] = (struct recovered_byte){slot->place, soft_byte_error_probability(&slot->byte),
                                           (uint8_t)origin_of(slot)};
        all_right *= 1 - bytes[i].error_probability;
    }
    return 1 - all_right;
}

/* Whether the one change is to a byte that was not heard, and makes it the same as both its
 * neighbours. */
static bool completes_run(const struct check_task *task, const struct candidate *candidate) {
    if (candidate->count != 1)
        return false;
    const struct change *change = candidate->changes[0];
    const struct slot *slot = &task->slots[change->position];
    return change->position > 0 && change->position + 1 < task->data_size &&
           !slot_is(slot, SLOT_HEARD) && slot_is(slot - 1, SLOT_HEARD) &&
           slot_is(slot + 1, SLOT_HEARD) && slot[-1].byte.values[0] == change->value &&
           slot[1].byte.values[0] == change->value;
}

static void weigh(const struct check_task *task, const struct list_decoder *list,
                  const struct search *search, uint8_t *data, struct recovered_byte *bytes,
                  struct check_verdict *verdict) {
    size_t width = check_width(task->check);
    double pass_chance = 1.0 / (1 << (8 * width));
    double hidden = task->fault_chance * list->all_odds * pass_chance;
    double paired = chance_of_paired_faults(task->slots, task->data_size + width) * list->all_odds *
                    pass_chance;
    double total =
        search->passing_odds + list_decoder_unvisited_odds(list) * pass_chance + paired + hidden;
    double against =
        (total - search->best.odds) / (completes_run(task, &search->best) ? COMPLETED_RUN_ODDS : 1);
    verdict->error_probability = against / (against + search->best.odds);

    /* When the readings that pass weigh less than luck alone would give, something unlikely has
     * happened, and each byte's error probability rises in proportion. */
    double surprise = fmax(list->all_odds * pass_chance / total, 1);
    double least = hidden / total > TOLERABLE_HIDDEN_FAULT ? hidden / total : 0;
    for (size_t i = 0; i < task->data_size; i++)
        bytes[i].error_probability = (float)fmin(fmax(bytes[i].error_probability * surprise, least),
                                                 verdict->error_probability);
    for (int i = 0; i < search->best.count; i++) {
        const struct change *change = search->best.changes[i];
        if (change->position < task->data_size) {
            bytes[change->position].error_probability = (float)verdict->error_probability;
            if (verdict->error_probability < 0.5) {
                data[change->position] = change->value;
                bytes[change->position].origin = ORIGIN_CHECKSUM;
            }
        }
    }
}

static bool search_readings(const struct check_task *task, uint8_t *data,
                            struct recovered_byte *bytes, struct check_verdict *verdict) {
    size_t width = check_width(task->check);
    struct list_decoder list;
    if (!list_decoder_init(&list, task->slots, task->data_size + width, SEARCH_BUDGET))
        return false;
    bool done = set_effects(task, &list);
    if (done) {
        struct search search = {.check = task->check, .syndrome = syndrome_of(task)};
        double enough = NEGLIGIBLE_ERROR_PROBABILITY * (1 << (8 * width));
        while (list_decoder_next_round(&list, try_guess, &search) &&
               list_decoder_unvisited_odds(&list) >= enough * search.passing_odds) {
        }
        verdict->passes_as_read = search.syndrome == 0;
        weigh(task, &list, &search, data, bytes, verdict);
    }
    list_decoder_free(&list);
    return done;
}

static void list_suspects(const struct check_task *task, struct recovered_byte *bytes) {
    for (size_t i = 0; i < task->data_size; i++)
        if (task->slots[i].is_suspect)
            bytes[i].error_probability =
                fmaxf(bytes[i].error_probability, 2 * LISTED_ERROR_PROBABILITY);
}

bool check_apply(const struct check_task *task, uint8_t *data, struct recovered_byte *bytes,
                 struct check_verdict *verdict) {
    *verdict = (struct check_verdict){read_plainly(task, data, bytes), true};
    if (task->check != CHECK_NONE && task->data_size > 0 &&
        !search_readings(task, data, bytes, verdict))
        return false;
    if (verdict->error_probability >= TOLERABLE_ERROR_PROBABILITY)
        list_suspects(task, bytes);
    return true;
}

#include "libtape/recover/offsets.h"

#include <stdlib.h>

enum { RUN = 4, FEWEST_VOTES = 4, FARTHEST_FROM_BEST = 150, MARGIN = 12 };

/* An entry's `after` is the slot after the run; 0 marks a free one. */
enum { REPEATED = UINT32_MAX >> 1 };

struct entry {
    uint32_t run, after;
};

struct table {
    struct entry *entries;
    unsigned bits;
};

static struct entry *find_entry(const struct table *table, uint32_t run) {
    uint32_t index = (uint32_t)((uint64_t)run * 2654435761U) >> (32 - table->bits);
    while (table->entries[index].after != 0 && table->entries[index].run != run)
        index = (index + 1) & ((1U << table->bits) - 1);
    return &table->entries[index];
}

struct runs {
    const struct frame_run *frame_run;
    uint32_t run, after;
    int length;
};

static bool next_run(struct runs *runs) {
    while (runs->after < runs->frame_run->count) {
        const struct slot *slot = &runs->frame_run->slots[runs->after++];
        runs->run = runs->run << 8 | slot->byte.values[0];
        runs->length = slot_is(slot, SLOT_HEARD) ? runs->length + 1 : 0;
        if (runs->length >= RUN)
            return true;
    }
    return false;
}

/* `votes` is indexed by the offset plus the second's length. */
static bool count_votes(const struct frame_run *first, const struct frame_run *second,
                        uint32_t *votes) {
    struct table table = {.bits = 4};
    while ((size_t)1 << table.bits < 2 * first->count)
        table.bits++;
    table.entries = calloc((size_t)1 << table.bits, sizeof *table.entries);
    if (table.entries == NULL)
        return false;
    for (struct runs runs = {first}; next_run(&runs);) {
        struct entry *entry = find_entry(&table, runs.run);
        *entry = (struct entry){runs.run, entry->after == 0 ? runs.after : REPEATED};
    }
    for (struct runs runs = {second}; next_run(&runs);) {
        const struct entry *entry = find_entry(&table, runs.run);
        if (entry->after != 0 && entry->after != REPEATED)
            votes[entry->after + second->count - runs.after]++;
    }
    free(table.entries);
    return true;
}

bool offsets_find(const struct frame_run *first, const struct frame_run *second,
                  const long *known_offset, struct offsets *offsets) {
    long shift = (long)second->count;
    long count = (long)first->count + shift;
    uint32_t *votes = calloc((size_t)count + 1, sizeof *votes);
    if (votes == NULL || !count_votes(first, second, votes)) {
        free(votes);
        return false;
    }
    long best = 0;
    for (long i = 0; i < count; i++)
        best = votes[i] > votes[best] ? i : best;
    *offsets = (struct offsets){1, 0};
    if (known_offset != NULL || votes[best] >= FEWEST_VOTES) {
        long centre = known_offset != NULL ? *known_offset : best - shift;
        *offsets = (struct offsets){centre - MARGIN, centre + MARGIN};
        for (long i = 0; i < count; i++) {
            long offset = i - shift;
            if (votes[i] >= FEWEST_VOTES && labs(offset - centre) <= FARTHEST_FROM_BEST) {
                offsets->lowest =
                    offset - MARGIN < offsets->lowest ? offset - MARGIN : offsets->lowest;
                offsets->highest =
                    offset + MARGIN > offsets->highest ? offset + MARGIN : offsets->highest;
            }
        }
    }
    free(votes);
    return true;
}

#include "libtape/recover/alignment.h"

#include "libtape/dsp/dsp.h"
#include "libtape/recover/frame_run.h"

#include <stdlib.h>

/* Slots of the first less slots of the second, inclusive. Empty when `lowest` is above
 * `highest`. */
struct offsets {
    long lowest, highest;
};

enum {
    WORD_BYTES = 4,           /* that vote together: enough to be unique in 64 KiB of code */
    FEWEST_VOTES = 4,         /* for an offset, so that a common instruction does not make one */
    FARTHEST_FROM_BEST = 150, /* slots; a wider band would bridge longer splices, but cost more */
    MARGIN = 12,              /* slots of band around those offsets, for miscounted gaps */
};

/* A hash table of words. An entry's `after` is the slot after its word, or 0 if it is free. */
enum { REPEATED = UINT32_MAX >> 1 };

struct entry {
    uint32_t word, after;
};

struct table {
    struct entry *entries;
    unsigned bits;
};

static struct entry *find_entry(const struct table *table, uint32_t word) {
    uint32_t index = (uint32_t)((uint64_t)word * 2654435761U) >> (32 - table->bits);
    while (table->entries[index].after != 0 && table->entries[index].word != word)
        index = (index + 1) & ((1U << table->bits) - 1);
    return &table->entries[index];
}

struct words {
    const struct frame_run *frame_run;
    uint32_t word, after;
    int length;
};

static bool next_word(struct words *words) {
    while (words->after < words->frame_run->count) {
        const struct slot *slot = &words->frame_run->slots[words->after++];
        words->word = words->word << 8 | slot->byte.values[0];
        words->length = slot_is(slot, SLOT_HEARD) ? words->length + 1 : 0;
        if (words->length >= WORD_BYTES)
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
    for (struct words words = {first}; next_word(&words);) {
        struct entry *entry = find_entry(&table, words.word);
        *entry = (struct entry){words.word, entry->after == 0 ? words.after : REPEATED};
    }
    for (struct words words = {second}; next_word(&words);) {
        const struct entry *entry = find_entry(&table, words.word);
        if (entry->after != 0 && entry->after != REPEATED)
            votes[entry->after + second->count - words.after]++;
    }
    free(table.entries);
    return true;
}

/* `known_offset` may be NULL. Returns false when memory runs out. */
static bool offsets_find(const struct frame_run *first, const struct frame_run *second,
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

enum {
    MOST_CELLS = 32 * 1024 * 1024, /* a byte each: the widest band on a 64 KiB file */
    STEP_NONE = 3,
    CUT_EDGE_SLOTS = 4, /* that a take which starts in mid-frame may need to fall into step */
};

/* Natural logarithms of odds. Two bytes of a program agree by chance about once in 20 times, and
 * two bytes of filler nearly always. A disagreement costs its margin, up to a limit, since a click
 * can change a clear byte. */
#define AGREEMENT_SCORE 3.0F
#define REPEAT_SCORE 0.2F
#define DISAGREEMENT_COST 8.0F
#define HIDDEN_SLIP_COST 20.0F /* of a frame gained or lost where there is no gap */
#define WRONG_START_COST 10.0F /* of headers that do not coincide */

static bool is_distinctive(const struct frame_run *frame_run, size_t i) {
    return i == 0 || frame_run->slots[i].byte.values[0] != frame_run->slots[i - 1].byte.values[0];
}

static float pair_score(const struct frame_run *first, size_t i, const struct slot *other) {
    const struct slot *slot = &first->slots[i];
    if (!slot_is(slot, SLOT_HEARD) || !slot_is(other, SLOT_HEARD))
        return 0;
    if (slot->byte.values[0] == other->byte.values[0])
        return is_distinctive(first, i) ? AGREEMENT_SCORE : REPEAT_SCORE;
    return -dsp_min(1 + dsp_min(soft_byte_margin(&slot->byte), soft_byte_margin(&other->byte)),
                    DISAGREEMENT_COST);
}

/* The cost of leaving a slot with no partner. Either it is an empty slot too many, or the other run
 * has one too few in its gap before `next_of_other`. */
static float unpaired_cost(const struct slot *slot, const struct slot *next_of_other) {
    float slack = dsp_max(slot_is(slot, SLOT_HEARD) ? 0.0F : slot->slack, next_of_other->slack);
    return slack == 0 ? HIDDEN_SLIP_COST : 0.5F + slack_cost(slack, 1);
}

/* A cell is reached after `row` slots of the second run and `row + offset` of the first. */
struct grid {
    const struct frame_run *first, *second;
    const long *known_offset;
    struct offsets offsets;
    long width;
    uint8_t *steps; /* the last one to each cell */
    long end_row, end_offset;
    float end_score;
};

static float best_step(const struct grid *grid, long row, long column, const float *above,
                       const float *here, uint8_t *step) {
    long offset = grid->offsets.lowest + column;
    long i = row + offset;
    const struct frame_run *first = grid->first;
    const struct slot *second = grid->second->slots;
    *step = STEP_NONE;
    if (i < 0 || i > (long)first->count)
        return -INFINITY;
    if (row == 0 || i == 0)
        return grid->known_offset != NULL && offset != *grid->known_offset ? -WRONG_START_COST : 0;
    float scores[3] = {above[column] + pair_score(first, (size_t)i - 1, &second[row - 1]),
                       -INFINITY, -INFINITY};
    if (column > 0 && row < (long)grid->second->count) {
        scores[STEP_FIRST_ONLY] =
            here[column - 1] - unpaired_cost(&first->slots[i - 1], &second[row]);
    }
    if (column + 1 < grid->width && i < (long)first->count) {
        scores[STEP_SECOND_ONLY] =
            above[column + 1] - unpaired_cost(&second[row - 1], &first->slots[i]);
    }
    *step = scores[STEP_FIRST_ONLY] > scores[STEP_BOTH] ? STEP_FIRST_ONLY : STEP_BOTH;
    *step = scores[STEP_SECOND_ONLY] > scores[*step] ? STEP_SECOND_ONLY : *step;
    return scores[*step];
}

/* `scores` holds two rows. */
static void fill_grid(struct grid *grid, float *scores) {
    long rows = (long)grid->second->count;
    grid->end_score = -INFINITY;
    for (long row = 0; row <= rows; row++) {
        float *here = scores + row % 2 * grid->width;
        const float *above = scores + (1 - row % 2) * grid->width;
        for (long column = 0; column < grid->width; column++) {
            long offset = grid->offsets.lowest + column;
            here[column] =
                best_step(grid, row, column, above, here, &grid->steps[row * grid->width + column]);
            if ((row == rows || row + offset == (long)grid->first->count) &&
                here[column] > grid->end_score) {
                grid->end_score = here[column];
                grid->end_row = row;
                grid->end_offset = offset;
            }
        }
    }
}

/* Where a take is cut off, its last frames may be wrong however clear they look. */
static bool is_reliable(const struct frame_run *frame_run, size_t i) {
    bool is_near_start = i < CUT_EDGE_SLOTS && !slot_is(frame_run->slots, SLOT_AFTER_LEADER);
    bool is_cut_end = i + 1 == frame_run->count && !slot_is(&frame_run->slots[i], SLOT_BEFORE_TONE);
    return slot_is_certain(&frame_run->slots[i]) && !is_near_start && !is_cut_end;
}

static void count_pair(struct agreement *agreement, const struct frame_run *first, size_t i,
                       const struct frame_run *second, size_t j) {
    const struct slot *slot = &first->slots[i];
    const struct slot *other = &second->slots[j];
    if (slot_is(slot, SLOT_HEARD) && slot_is(other, SLOT_HEARD)) {
        bool agrees = slot->byte.values[0] == other->byte.values[0];
        agreement->compared++;
        agreement->agreeing += agrees ? 1 : 0;
        agreement->distinctive += agrees && is_distinctive(first, i) ? 1 : 0;
        agreement->conflicts += !agrees && is_reliable(first, i) && is_reliable(second, j) ? 1 : 0;
    }
}

static void trace_steps(const struct grid *grid, struct alignment *alignment) {
    size_t room = grid->first->count + grid->second->count;
    size_t i = grid->first->count;
    size_t row = grid->second->count;
    while (i > 0 || row > 0) {
        uint8_t step = i == 0 || row > (size_t)grid->end_row ? STEP_SECOND_ONLY : STEP_FIRST_ONLY;
        if (i > 0 && row > 0 && row <= (size_t)grid->end_row &&
            (long)i <= grid->end_row + grid->end_offset) {
            step =
                grid->steps[(long)row * grid->width + (long)i - (long)row - grid->offsets.lowest];
        }
        i -= step != STEP_SECOND_ONLY ? 1 : 0;
        row -= step != STEP_FIRST_ONLY ? 1 : 0;
        if (step == STEP_BOTH)
            count_pair(&alignment->agreement, grid->first, i, grid->second, row);
        alignment->steps[room - ++alignment->step_count] = step;
    }
    memmove(alignment->steps, alignment->steps + room - alignment->step_count,
            alignment->step_count);
}

bool alignment_find(const struct frame_run *first, const struct frame_run *second,
                    const long *known_offset, struct alignment *alignment) {
    *alignment = (struct alignment){0};
    struct grid grid = {first, second, known_offset};
    if (!offsets_find(first, second, known_offset, &grid.offsets))
        return false;
    grid.width = grid.offsets.highest - grid.offsets.lowest + 1;
    size_t cells = (size_t)grid.width * (second->count + 1);
    if (cells == 0 || cells > MOST_CELLS)
        return true;
    grid.steps = malloc(cells);
    float *scores = calloc(2 * (size_t)grid.width, sizeof *scores);
    alignment->steps = malloc(first->count + second->count);
    bool done = grid.steps != NULL && scores != NULL && alignment->steps != NULL;
    if (done) {
        fill_grid(&grid, scores);
        if (grid.end_score > -INFINITY)
            trace_steps(&grid, alignment);
    }
    free(grid.steps);
    free(scores);
    return done;
}

void alignment_free(struct alignment *alignment) {
    free(alignment->steps);
    *alignment = (struct alignment){0};
}

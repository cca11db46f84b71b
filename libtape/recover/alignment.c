#include "libtape/recover/alignment.h"

#include "libtape/dsp/dsp.h"
#include "libtape/recover/offsets.h"

#include <stdlib.h>

enum { MOST_CELLS = 32 * 1024 * 1024, STEP_NONE = 3, CUT_EDGE_SLOTS = 4 };

#define AGREEMENT_SCORE 3.0F
#define REPEAT_SCORE 0.2F
#define DISAGREEMENT_COST 8.0F
#define HIDDEN_SLIP_COST 20.0F /* of a frame gained or lost where there is no gap */
#define WRONG_START_COST 10.0F

static bool is_telling(const struct frame_run *frame_run, size_t i) {
    return i == 0 || frame_run->slots[i].byte.values[0] != frame_run->slots[i - 1].byte.values[0];
}

static float pair_score(const struct frame_run *first, size_t i, const struct slot *other) {
    const struct slot *slot = &first->slots[i];
    if (!slot_is(slot, SLOT_HEARD) || !slot_is(other, SLOT_HEARD))
        return 0;
    if (slot->byte.values[0] == other->byte.values[0])
        return is_telling(first, i) ? AGREEMENT_SCORE : REPEAT_SCORE;
    return -dsp_min(1 + dsp_min(soft_byte_margin(&slot->byte), soft_byte_margin(&other->byte)),
                    DISAGREEMENT_COST);
}

/* Of a slot with no partner: either it is empty and one too many, or the other's gap, which comes
 * before `next_of_other`, is too short. */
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

static void count_pair(struct alignment *alignment, const struct frame_run *first, size_t i,
                       const struct frame_run *second, size_t j) {
    const struct slot *slot = &first->slots[i];
    const struct slot *other = &second->slots[j];
    if (slot_is(slot, SLOT_HEARD) && slot_is(other, SLOT_HEARD)) {
        bool agrees = slot->byte.values[0] == other->byte.values[0];
        alignment->compared++;
        alignment->agreeing += agrees ? 1 : 0;
        alignment->telling += agrees && is_telling(first, i) ? 1 : 0;
        alignment->conflicts += !agrees && is_reliable(first, i) && is_reliable(second, j) ? 1 : 0;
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
            count_pair(alignment, grid->first, i, grid->second, row);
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

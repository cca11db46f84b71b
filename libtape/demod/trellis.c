#include "libtape/demod/trellis.h"

#include "libtape/demod/frame_scores.h"
#include "libtape/dsp/dsp.h"

#include <stdlib.h>

#define FRAME_COST 5.0F  /* for the freedom of its data */
#define FOUND_COST 13.0F /* for coming back from lost signal */
#define IDLE_COST_IN_BLOCK FOUND_COST
#define IDLE_COST_IN_STREAM 1.5F

/* A frame may start a little before or after the last one ends, as the speed is never exact. */
static void set_slip_costs(struct trellis *trellis) {
    static const float with_long_bits[MOST_SLIP + 1] = {0, 0.8F, 2.2F, 4.2F, 6.8F};

    static const float with_locked_clock[MOST_SLIP + 1] = {0, 14, 28, 42, 56};
    trellis->slip_costs =
        frame_has_long_bits(trellis->task.frame) ? with_long_bits : with_locked_clock;
}

static float idle_cost(const struct trellis *trellis) {
    return trellis->task.is_back_to_back ? IDLE_COST_IN_BLOCK : IDLE_COST_IN_STREAM;
}

static int other(const struct trellis *trellis, int polarity) {
    return trellis->polarities - 1 - polarity;
}

/* The best of `scores` near a chip, less the cost of slipping there. */
static inline float best_nearby(const struct trellis *trellis, const float scores[2][TRELLIS_CHIPS],
                                int polarity, int chip) {
    const float *same = scores[polarity] + chip;
    if (trellis->polarities == 1) {
        const float *cost = trellis->slip_costs;
        quad early = quad_load(same - MOST_SLIP) - (quad){cost[4], cost[3], cost[2], cost[1]};
        quad late = quad_load(same + 1) - quad_load(cost + 1);
        return dsp_max(same[0], quad_highest(quad_max(early, late)));
    }
    const float *flipped = scores[1 - polarity] + chip;
    float slipped = dsp_max(dsp_max(same[-1], same[1]), dsp_max(flipped[-1], flipped[1]));
    return dsp_max(same[0], slipped - trellis->slip_costs[1]);
}

static void fill(float *scores, int from, int to, float value) {
    for (int chip = from; chip < to; chip++)
        scores[chip] = value;
}

static void score_forwards(struct trellis *trellis) {
    struct path_scores *paths = &trellis->before;
    const struct path_scores *known = paths;
    int first = trellis->task.first_chip;
    int begin = first - MOST_SLIP;
    float lost = SCORE_IMPOSSIBLE;
    float tone[2] = {SCORE_IMPOSSIBLE, SCORE_IMPOSSIBLE};
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        fill(paths->ready[polarity], 0, begin, SCORE_IMPOSSIBLE);
        fill(paths->ended[polarity], 0, trellis->count + CHIP_MARGIN, SCORE_IMPOSSIBLE);
        paths->ended[polarity][first] = trellis->task.follows_on ? 0 : -FOUND_COST;
    }
    const float idle = idle_cost(trellis);
    for (int chip = begin; chip < trellis->count; chip++) {
        lost = chip == first ? 0 : lost;
        for (int polarity = 0; polarity < trellis->polarities; polarity++)
            lost = dsp_max(lost, dsp_max(paths->ended[polarity][chip], tone[polarity]));
        paths->lost[chip] = lost;
        float next_tone[2] = {0};
        for (int polarity = 0; polarity < trellis->polarities; polarity++) {
            float idling = dsp_max(dsp_max(tone[polarity], lost - FOUND_COST),
                                   paths->ended[polarity][chip] - idle);
            float ready = dsp_max(idling, best_nearby(trellis, known->ended, polarity, chip));
            paths->tone[polarity][chip] = idling;
            paths->ready[polarity][chip] = ready;
            next_tone[other(trellis, polarity)] = idling + trellis->tone[polarity][chip];
            float *ended = paths->ended[polarity ^ trellis->flip] + chip;
            for (int i = 0; i < trellis->length_count; i++) {
                float score = ready + trellis->frame[polarity][i][chip] - FRAME_COST;
                ended[trellis->lengths[i]] = dsp_max(ended[trellis->lengths[i]], score);
            }
        }
        tone[0] = next_tone[0];
        tone[1] = next_tone[1];
    }
}

static inline float onward_by_frame(const struct trellis *trellis, int polarity, int length,
                                    int chip) {
    return trellis->frame[polarity][length][chip] - FRAME_COST +
           trellis->after.ended[polarity ^ trellis->flip][chip + trellis->lengths[length]];
}

static inline float onward_by_tone(const struct trellis *trellis, int polarity, int chip) {
    return trellis->tone[polarity][chip] + trellis->after.tone[other(trellis, polarity)][chip + 1];
}

static void score_backwards(struct trellis *trellis) {
    struct path_scores *paths = &trellis->after;
    const struct path_scores *known = paths;
    int end = trellis->count + CHIP_MARGIN;
    fill(paths->lost, trellis->count, end, 0);
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        fill(paths->ready[polarity], trellis->count, end, 0);
        fill(paths->ended[polarity], trellis->count, end, 0);
        fill(paths->tone[polarity], trellis->count, end, 0);
    }
    const float idle = idle_cost(trellis);
    for (int chip = trellis->count - 1; chip >= 0; chip--) {
        float lost = paths->lost[chip + 1];
        float onward[2] = {0};
        for (int polarity = 0; polarity < trellis->polarities; polarity++) {
            float ready = onward_by_frame(trellis, polarity, 0, chip);
            for (int i = 1; i < trellis->length_count; i++)
                ready = dsp_max(ready, onward_by_frame(trellis, polarity, i, chip));
            paths->ready[polarity][chip] = ready;
            onward[polarity] = dsp_max(ready, onward_by_tone(trellis, polarity, chip));
            lost = dsp_max(lost, onward[polarity] - FOUND_COST);
        }
        paths->lost[chip] = lost;
        /* The end of a frame lags, since it may slip back to starts that come later in this
         * loop. */
        int lagging = chip + 2 * MOST_SLIP;
        for (int polarity = 0; polarity < trellis->polarities; polarity++) {
            paths->tone[polarity][chip] = dsp_max(onward[polarity], lost);
            paths->ended[polarity][lagging] =
                dsp_max(dsp_max(paths->lost[lagging], paths->tone[polarity][lagging] - idle),
                        best_nearby(trellis, known->ready, polarity, lagging));
        }
    }
}

/* With bits of one cycle, FF differs from tone by one half-cycle, as a splice might. If it follows
 * straight on from a frame, the writer would have had to pause just there too. */
static float cost_of_pausing(const struct trellis *trellis, const struct segment *frame,
                             int last_end) {
    const struct frame *shape = trellis->task.frame;
    bool follows_closely = last_end >= 0 && frame->start - last_end <= 4 * bit_chips(shape, 1);
    return follows_closely && frame_has_one_cycle_bits(shape) ? FOUND_COST - idle_cost(trellis) : 0;
}

/* By the best path that has no frame here. `last_end` is that of the frame before, or -1. */
static float chance_misplaced(const struct trellis *trellis, const struct segment *frame,
                              int last_end) {
    const struct path_scores *before = &trellis->before;
    const struct path_scores *after = &trellis->after;
    int half = (frame->end - frame->start) / 2;
    /* Without phase, a bit reads the same from anywhere within half its length. */
    int tolerance = trellis->polarities == 1 ? bit_chips(trellis->task.frame, 1) / 2 : 0;
    int middle = frame->start + half < trellis->count ? frame->start + half : trellis->count - 1;
    float rival = before->lost[middle] + after->lost[middle + 1];
    float pausing = cost_of_pausing(trellis, frame, last_end);
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        rival = dsp_max(rival, before->tone[polarity][middle] +
                                   onward_by_tone(trellis, polarity, middle) - pausing);
        for (int chip = frame->start > half ? frame->start - half : 0; chip <= middle; chip++) {
            if (abs(chip - frame->start) > tolerance || polarity != frame->polarity) {
                rival =
                    dsp_max(rival, before->ready[polarity][chip] + after->ready[polarity][chip]);
            }
        }
    }
    float best =
        before->ready[frame->polarity][frame->start] + after->ready[frame->polarity][frame->start];
    return 1 / (1 + expf(dsp_min(best - rival, SOFT_HIGHEST_COST)));
}

enum state { LOST, TONE, READY, ENDED };

struct step {
    enum state state;
    int chip, polarity;
    float score;
};

static void consider(struct step *best, struct step step) {
    if (step.score > best->score)
        *best = step;
}

static void consider_slips(const struct trellis *trellis, struct step from, struct step *best) {
    int reach = trellis->task.is_phaseless ? MOST_SLIP : 1;
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        for (int slip = -reach; slip <= reach; slip++) {
            float cost = trellis->slip_costs[abs(slip)];
            if (slip != 0 || polarity == from.polarity) {
                int chip = from.chip + slip;
                consider(best, (struct step){READY, chip, polarity,
                                             trellis->after.ready[polarity][chip] - cost});
            }
        }
    }
}

/* Each step but one into a frame moves on by at least a chip. */
static struct step next_step(const struct trellis *trellis, struct step from) {
    const struct path_scores *after = &trellis->after;
    int chip = from.chip;
    struct step best = {LOST, chip + 1, 0, after->lost[chip + 1]};
    if (from.state == READY) {
        best.score = -INFINITY;
        for (int i = 0; i < trellis->length_count; i++) {
            consider(&best,
                     (struct step){ENDED, chip + trellis->lengths[i], from.polarity ^ trellis->flip,
                                   onward_by_frame(trellis, from.polarity, i, chip)});
        }
        return best;
    }
    if (from.state == ENDED)
        consider_slips(trellis, from, &best);
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        float cost = FOUND_COST;
        if (from.state != LOST && polarity == from.polarity)
            cost = from.state == TONE ? 0 : idle_cost(trellis);
        consider(&best, (struct step){READY, chip, polarity, after->ready[polarity][chip] - cost});
        consider(&best, (struct step){TONE, chip + 1, other(trellis, polarity),
                                      onward_by_tone(trellis, polarity, chip) - cost});
    }
    return best;
}

static void add_tone_chip(struct segments *segments, struct step after_chip, int polarity) {
    struct segment *last = &segments->items[segments->count > 0 ? segments->count - 1 : 0];
    if (segments->count > 0 && !last->is_frame && last->end == after_chip.chip - 1 &&
        last->end - last->start < TONE_PIECE_CHIPS) {
        last->end++;
    } else {
        segments->items[segments->count++] = (struct segment){
            .start = after_chip.chip - 1, .end = after_chip.chip, .polarity = polarity};
    }
}

static void follow_best_path(const struct trellis *trellis, struct segments *segments) {
    int first = trellis->task.first_chip;
    int last_end = trellis->task.follows_on ? first : -1;
    struct step step = {LOST, first, 0, 0};
    if (trellis->task.follows_on) {
        const struct path_scores *after = &trellis->after;
        step.state = ENDED;
        step.polarity = after->ended[other(trellis, 0)][first] > after->ended[0][first] ? 1 : 0;
    }
    while (step.chip < trellis->count && segments->count < MOST_SEGMENTS) {
        struct step next = next_step(trellis, step);
        if (next.state == TONE) {
            add_tone_chip(segments, next, other(trellis, next.polarity));
        } else if (next.state == ENDED) {
            struct segment *frame = &segments->items[segments->count++];
            *frame =
                (struct segment){step.chip, next.chip, .polarity = step.polarity, .is_frame = true};
            frame->misplaced = chance_misplaced(trellis, frame, last_end);
            last_end = frame->end;
            frame->payload = frame_scores_decide(trellis, frame);
        }
        step = next;
    }
}

void trellis_run(struct trellis *trellis, const struct reading_task *task, int count,
                 struct segments *segments) {
    trellis->task = *task;
    trellis->count = count;
    trellis->polarities = task->is_phaseless ? 1 : 2;
    set_slip_costs(trellis);
    trellis->flip = task->frame->extra_shorts % trellis->polarities;
    if (trellis->task.first_chip < 2 * MOST_SLIP)
        trellis->task.first_chip = 2 * MOST_SLIP;
    segments->count = 0;
    if (trellis->task.first_chip < count) {
        frame_scores_fill(trellis);
        score_forwards(trellis);
        score_backwards(trellis);
        follow_best_path(trellis, segments);
    }
}

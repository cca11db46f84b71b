#include "libtape/demod/trellis.h"

#include "libtape/demod/frame_scores.h"
#include "libtape/dsp/dsp.h"

#include <assert.h>
#include <stdlib.h>

/* For the freedom of its data: about the logarithm of 256. */
#define FRAME_COST 5.0F

/* For coming back from lost signal: once in 400,000 chips. Less lets noise pass for frames, and
 * more drags a reading through a dropout. */
#define FOUND_COST 13.0F

/* For idle tone after a frame. A block's writer leaves none, and a stream's may at any time. */
#define IDLE_COST_IN_BLOCK FOUND_COST
#define IDLE_COST_IN_STREAM 1.5F

/* A frame may start a little before or after the last one ends, as the speed is never exact. */
static void set_slip_costs(struct trellis *trellis) {
    /* Nearly a Gaussian with a deviation of one chip, as their clock has no phase. */
    static const float with_long_bits[MOST_SLIP + 1] = {0, 0.8F, 2.2F, 4.2F, 6.8F};
    /* A clock that is locked in phase slips more seldom than the signal is lost. */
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

/* Paths are scored in blocks of chips. A frame outlasts a block and a slip, so all the frames that
 * end or start in one can be scored at once, and only tone and lost signal go chip by chip. */
enum { BLOCK = 16 };

/* Raises `best` to the best of `scores` near each chip, less the cost of slipping there. */
static inline void raise_to_nearby(const struct trellis *trellis,
                                   const float scores[2][TRELLIS_CHIPS], int polarity, int chip,
                                   int count, float *restrict best) {
    const float *same = scores[polarity] + chip;
    const float *costs = trellis->slip_costs;
    if (trellis->polarities == 1) {
        DSP_VECTOR_LOOP
        for (int i = 0; i < count; i++) {
            float score = dsp_max(best[i], same[i]);
            for (int slip = 1; slip <= MOST_SLIP; slip++)
                score = dsp_max(score, dsp_max(same[i - slip], same[i + slip]) - costs[slip]);
            best[i] = score;
        }
        return;
    }
    const float *flipped = scores[1 - polarity] + chip;
    DSP_VECTOR_LOOP
    for (int i = 0; i < count; i++) {
        float slipped =
            dsp_max(dsp_max(same[i - 1], same[i + 1]), dsp_max(flipped[i - 1], flipped[i + 1]));
        best[i] = dsp_max(dsp_max(best[i], same[i]), slipped - costs[1]);
    }
}

static inline void raise_by_frames(const float *paths, const float *frames,
                                   quad best[BLOCK / QUAD]) {
    for (int i = 0; i < BLOCK / QUAD; i++)
        best[i] = quad_max(best[i], quad_load(paths + i * QUAD) + quad_load(frames + i * QUAD));
}

/* The cost is the same for every length, so it is taken off last. */
static inline void store_frames(const quad best[BLOCK / QUAD], float *scores) {
    for (int i = 0; i < BLOCK / QUAD; i++)
        quad_store(scores + i * QUAD, best[i] - FRAME_COST);
}

static inline void fill(float *scores, int from, int to, float value) {
    for (int chip = from; chip < to; chip++)
        scores[chip] = value;
}

static inline void end_frames(struct trellis *trellis, int polarity, int chip) {
    const float *ready = trellis->before.ready[polarity];
    const quad none = quad_of(SCORE_IMPOSSIBLE);
    quad best[BLOCK / QUAD] = {none, none, none, none};
    for (int i = 0; i < trellis->length_count; i++) {
        const float *frames = trellis->frame[polarity][i];
        const int start = chip - trellis->lengths[i];
        if (start >= 0) {
            raise_by_frames(ready + start, frames + start, best);
        } else if (start > -BLOCK) { /* some would start before the window does */
            float scores[BLOCK];
            for (int j = 0; j < BLOCK; j++)
                scores[j] = start + j < 0 ? SCORE_IMPOSSIBLE : ready[start + j] + frames[start + j];
            raise_by_frames(scores, (const float[BLOCK]){0}, best);
        }
    }
    store_frames(best, trellis->before.ended[polarity ^ trellis->flip] + chip);
}

static inline void start_frames(struct trellis *trellis, int polarity, int chip, int count) {
    const struct path_scores *known = &trellis->before;
    float best[BLOCK];
    memcpy(best, known->tone[polarity] + chip, (size_t)count * sizeof *best);
    raise_to_nearby(trellis, known->ended, polarity, chip, count, best);
    memcpy(trellis->before.ready[polarity] + chip, best, (size_t)count * sizeof *best);
}

/* The scores that pass from one chip to the next. */
struct idling {
    float lost, tone[2];
};

static inline struct idling idle_forwards(struct trellis *trellis, int polarities, int first,
                                          struct idling state) {
    struct path_scores *paths = &trellis->before;
    const float idle = idle_cost(trellis);
    for (int chip = first; chip < first + BLOCK; chip++) {
        const int last = polarities - 1;
        float lost = dsp_max(state.lost, dsp_max(paths->ended[0][chip], paths->ended[last][chip]));
        state.lost = dsp_max(lost, dsp_max(state.tone[0], state.tone[last]));
        paths->lost[chip] = state.lost;
        /* Tone gains nothing by being lost and found, unless it changes polarity. */
        float found = (polarities == 1 ? lost : state.lost) - FOUND_COST;
        float next[2] = {0};
        for (int polarity = 0; polarity < polarities; polarity++) {
            float tone = dsp_max(state.tone[polarity], paths->ended[polarity][chip] - idle);
            paths->tone[polarity][chip] = tone = dsp_max(tone, found);
            next[last - polarity] = tone + trellis->tone[polarity][chip];
        }
        state.tone[0] = next[0];
        state.tone[1] = next[1];
    }
    return state;
}

DSP_WIDE static void score_forwards(struct trellis *trellis) {
    struct path_scores *paths = &trellis->before;
    const int first = trellis->task.first_chip;
    const int polarities = trellis->polarities;
    for (int polarity = 0; polarity < polarities; polarity++) {
        fill(paths->ready[polarity], 0, first, SCORE_IMPOSSIBLE);
        fill(paths->tone[polarity], 0, first, SCORE_IMPOSSIBLE);
        fill(paths->ended[polarity], 0, first + MOST_SLIP, SCORE_IMPOSSIBLE);
        paths->ended[polarity][first] = trellis->task.follows_on ? 0 : -FOUND_COST;
    }
    for (int polarity = 0; polarity < polarities; polarity++)
        start_frames(trellis, polarity, first - MOST_SLIP, MOST_SLIP);
    struct idling state = {0, {SCORE_IMPOSSIBLE, SCORE_IMPOSSIBLE}};
    for (int chip = first; chip < trellis->count; chip += BLOCK) {
        for (int polarity = 0; polarity < polarities; polarity++)
            end_frames(trellis, polarity, chip + MOST_SLIP);
        state = polarities == 1 ? idle_forwards(trellis, 1, chip, state)
                                : idle_forwards(trellis, 2, chip, state);
        for (int polarity = 0; polarity < polarities; polarity++)
            start_frames(trellis, polarity, chip, BLOCK);
    }
}

static inline float onward_by_frame(const struct trellis *trellis, int polarity, int length,
                                    int chip) {
    return trellis->after.ended[polarity ^ trellis->flip][chip + trellis->lengths[length]] +
           trellis->frame[polarity][length][chip] - FRAME_COST;
}

static inline float onward_by_tone(const struct trellis *trellis, int polarity, int chip) {
    return trellis->tone[polarity][chip] + trellis->after.tone[other(trellis, polarity)][chip + 1];
}

static inline void idle_backwards(struct trellis *trellis, int polarities, int first) {
    struct path_scores *paths = &trellis->after;
    const int last = polarities - 1;
    const int end = first + BLOCK;
    struct idling state = {paths->lost[end], {paths->tone[0][end], paths->tone[last][end]}};
    for (int chip = end - 1; chip >= first; chip--) {
        float onward[2] = {0};
        for (int polarity = 0; polarity < polarities; polarity++) {
            onward[polarity] = dsp_max(paths->ready[polarity][chip],
                                       trellis->tone[polarity][chip] + state.tone[last - polarity]);
        }
        float lost = dsp_max(state.lost, dsp_max(onward[0], onward[last]) - FOUND_COST);
        for (int polarity = 0; polarity < polarities; polarity++) {
            state.tone[polarity] = dsp_max(onward[polarity], polarities == 1 ? state.lost : lost);
            paths->tone[polarity][chip] = state.tone[polarity];
        }
        paths->lost[chip] = state.lost = lost;
    }
}

static inline void score_block_backwards(struct trellis *trellis, int chip) {
    struct path_scores *paths = &trellis->after;
    const struct path_scores *known = paths;
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        const float *ended = paths->ended[polarity ^ trellis->flip] + chip;
        const quad none = quad_of(-INFINITY);
        quad best[BLOCK / QUAD] = {none, none, none, none};
        for (int i = 0; i < trellis->length_count; i++)
            raise_by_frames(ended + trellis->lengths[i], trellis->frame[polarity][i] + chip, best);
        store_frames(best, paths->ready[polarity] + chip);
    }
    if (trellis->polarities == 1)
        idle_backwards(trellis, 1, chip);
    else
        idle_backwards(trellis, 2, chip);
    /* The end of a frame lags, since it may slip back to starts in the next block. */
    const int end = chip + MOST_SLIP;
    const float idle = idle_cost(trellis);
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        float best[BLOCK];
        DSP_VECTOR_LOOP
        for (int i = 0; i < BLOCK; i++)
            best[i] = dsp_max(paths->lost[end + i], paths->tone[polarity][end + i] - idle);
        raise_to_nearby(trellis, known->ready, polarity, end, BLOCK, best);
        memcpy(paths->ended[polarity] + end, best, sizeof best);
    }
}

DSP_WIDE static void score_backwards(struct trellis *trellis) {
    struct path_scores *paths = &trellis->after;
    int end = trellis->count + CHIP_MARGIN;
    fill(paths->lost, trellis->count, end, 0);
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        fill(paths->ready[polarity], trellis->count, end, 0);
        fill(paths->ended[polarity], trellis->count, end, 0);
        fill(paths->tone[polarity], trellis->count, end, 0);
    }
    /* The last block may overlap the one before, which changes nothing there. */
    for (int chip = trellis->count - BLOCK; chip > -BLOCK; chip -= BLOCK)
        score_block_backwards(trellis, chip > 0 ? chip : 0);
}

/* With bits of one cycle, FF differs from tone by one half-cycle, as a splice might. If it follows
 * straight on from a frame, the writer would have had to pause just there too. */
static float cost_of_pausing(const struct trellis *trellis, const struct segment *frame,
                             int last_end) {
    const struct frame *shape = trellis->task.frame;
    bool follows_closely = last_end >= 0 && frame->start - last_end <= 4 * bit_chips(shape, 1);
    return follows_closely && frame_has_one_cycle_bits(shape) ? FOUND_COST - idle_cost(trellis) : 0;
}

/* The best path with a frame that starts from `first` to `last`. */
static float best_start(const struct trellis *trellis, int polarity, int first, int last) {
    const float *before = trellis->before.ready[polarity];
    const float *after = trellis->after.ready[polarity];
    quad highest = quad_of(-INFINITY);
    for (; first + QUAD <= last + 1; first += QUAD)
        highest = quad_max(highest, quad_load(before + first) + quad_load(after + first));
    float best = quad_highest(highest);
    for (; first <= last; first++)
        best = dsp_max(best, before[first] + after[first]);
    return best;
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
        int first = frame->start > half ? frame->start - half : 0;
        int excluded = polarity == frame->polarity ? tolerance + 1 : 0;
        rival = dsp_max(rival, best_start(trellis, polarity, first, frame->start - excluded));
        rival = dsp_max(rival, best_start(trellis, polarity, frame->start + excluded, middle));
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

/* Rather than leave most of a frame unexplained, a path would read the next few out of step. So the
 * first chips count for nothing, and the frame that was cut can start among them. */
static int blank_chips(const struct trellis *trellis) {
    return trellis->task.is_cut ? trellis->task.first_chip + frame_chips(trellis->task.frame, 0)
                                : 0;
}

static void blank_start(struct trellis *trellis) {
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        fill(trellis->bit[polarity][0], 0, blank_chips(trellis), 0);
        fill(trellis->bit[polarity][1], 0, blank_chips(trellis), 0);
        fill(trellis->tone[polarity], 0, blank_chips(trellis), 0);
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
    while (step.chip < blank_chips(trellis) && step.chip < trellis->count)
        step = next_step(trellis, step);
    while (step.chip < trellis->count && segments->count < MOST_SEGMENTS) {
        struct step next = next_step(trellis, step);
        if (next.state == TONE) {
            add_tone_chip(segments, next, other(trellis, next.polarity));
        } else if (next.state == ENDED) {
            struct segment *frame = &segments->items[segments->count++];
            *frame =
                (struct segment){step.chip, next.chip, .polarity = step.polarity, .is_frame = true};
            if (!trellis->task.is_rough)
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
    if (trellis->task.first_chip < count && count >= BLOCK) {
        blank_start(trellis);
        frame_scores_fill(trellis);
        assert(trellis->lengths[0] >= BLOCK + MOST_SLIP);
        if (!task->is_rough)
            score_forwards(trellis);
        score_backwards(trellis);
        follow_best_path(trellis, segments);
    }
}

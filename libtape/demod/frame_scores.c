#include "libtape/demod/frame_scores.h"

#include "libtape/dsp/dsp.h"

#include <assert.h>

enum {
    MOST_PATTERNS = 2 * BYTE_VALUES,
    MOST_DELAYS = 16, /* chips that zeros can add to a frame, rounded up */
};

/* A bit that is nearer than this to its opposite is a close call: 1 in 400. */
#define CLOSE_CALL_COST 6.0F

static bool parity_holds(const struct frame *frame, int zeros) {
    int ones = (int)frame_payload_bits(frame) - zeros;
    return frame->parity == PARITY_NONE || (ones % 2 == 1) == (frame->parity == PARITY_ODD);
}

/* Frames are scored for so many starts at once, which the fastest cache holds. */
enum { STARTS = 64 };

static inline void add_scores(const float *scores, int count, float *restrict sums) {
    DSP_VECTOR_LOOP
    for (int i = 0; i < count; i++)
        sums[i] += scores[i];
}

/* The stop bits and what follows them, from each of `count` chips on. */
static inline void score_tails(const struct trellis *trellis, int polarity, int chip, int count,
                               float *restrict scores) {
    const struct frame *frame = trellis->task.frame;
    memset(scores, 0, (size_t)count * sizeof *scores);
    for (int i = 0; i < frame->stop_bits; i++) {
        add_scores(trellis->bit[polarity][1] + chip, count, scores);
        chip += bit_chips(frame, 1);
    }
    for (int i = 0; i < frame->extra_shorts; i++)
        add_scores(trellis->tone[(polarity + i) % trellis->polarities] + chip + i, count, scores);
}

/* When a 0 and a 1 are as long as each other, each bit's place is known, and parity can wait. */
DSP_WIDE static void score_equal_bits(struct trellis *trellis, int polarity) {
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    int step = bit_chips(trellis->task.frame, 1);
    int tail = step * (1 + (int)frame_payload_bits(trellis->task.frame));
    for (int chip = 0; chip < trellis->count; chip += STARTS) {
        float scores[STARTS];
        score_tails(trellis, polarity, chip + tail, STARTS, scores);
        add_scores(zero + chip, STARTS, scores);
        for (int at = chip + step; at < chip + tail; at += step)
            for (int i = 0; i < STARTS; i++)
                scores[i] += dsp_max(zero[at + i], one[at + i]);
        memcpy(trellis->frame[polarity][0] + chip, scores, sizeof scores);
    }
}

/* Otherwise a bit's place depends on the zeros before it, and their number gives the parity. This
 * finds the best score with each number of zeros, for frames that start at `zero` and `one`. */
static inline void score_by_zeros(const float *zero, const float *one, int bits, int step,
                                  int excess, float (*restrict by_zeros)[STARTS]) {
    for (int start = 0; start < STARTS; start++) {
        float best[MOST_FRAME_LENGTHS] = {zero[start]};
#pragma GCC unroll 16
        for (int bit = 0; bit < bits; bit++) {
            const int at = start + excess + (bit + 1) * step;
            best[bit + 1] = best[bit] + zero[at + bit * excess];
#pragma GCC unroll 16
            for (int zeros = MOST_FRAME_LENGTHS - 2; zeros > 0; zeros--) {
                if (zeros <= bit) {
                    best[zeros] = dsp_max(best[zeros] + one[at + zeros * excess],
                                          best[zeros - 1] + zero[at + (zeros - 1) * excess]);
                }
            }
            best[0] += one[at];
        }
        for (int zeros = 0; zeros < MOST_FRAME_LENGTHS; zeros++)
            by_zeros[zeros][start] = best[zeros];
    }
}

DSP_WIDE static void score_unequal_bits(struct trellis *trellis, int polarity) {
    const struct frame *frame = trellis->task.frame;
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    const int bits = (int)frame_payload_bits(frame);
    const int step = bit_chips(frame, 1);
    const int excess = frame_zero_excess(frame);
    for (int chip = 0; chip < trellis->count; chip += STARTS) {
        float by_zeros[MOST_FRAME_LENGTHS][STARTS];
        /* With a shape that the compiler knows, all the scores stay in registers. */
        if (bits == 9 && step == 2 && excess == 1)
            score_by_zeros(zero + chip, one + chip, 9, 2, 1, by_zeros);
        else
            score_by_zeros(zero + chip, one + chip, bits, step, excess, by_zeros);
        float tails[STARTS + MOST_DELAYS];
        score_tails(trellis, polarity, chip + excess + (bits + 1) * step, STARTS + MOST_DELAYS,
                    tails);
        for (int length = 0; length < trellis->length_count; length++) {
            int delay = trellis->lengths[length] - trellis->shortest;
            float *scores = trellis->frame[polarity][length] + chip;
            for (int i = 0; i < STARTS; i++)
                scores[i] = by_zeros[delay / excess][i] + tails[delay + i];
        }
    }
}

void frame_scores_fill(struct trellis *trellis) {
    const struct frame *frame = trellis->task.frame;
    int excess = frame_zero_excess(frame);
    for (int value = 0; value < BYTE_VALUES; value++)
        trellis->payloads[value] = (uint16_t)frame_payload(frame, (uint8_t)value);
    trellis->shortest = frame_shortest_chips(frame);
    trellis->length_count = 0;
    for (int zeros = 0; zeros <= (int)frame_payload_bits(frame); zeros++) {
        if (excess == 0 ? zeros == 0 : parity_holds(frame, zeros)) {
            trellis->lengths[trellis->length_count++] = trellis->shortest + zeros * excess;
        }
    }
    for (int polarity = 0; polarity < trellis->polarities; polarity++) {
        size_t margin = CHIP_MARGIN * sizeof(float);
        memset(trellis->bit[polarity][0] + trellis->count, 0, margin);
        memset(trellis->bit[polarity][1] + trellis->count, 0, margin);
        memset(trellis->tone[polarity] + trellis->count, 0, margin);
    }
    for (int polarity = 0; polarity < trellis->polarities; polarity++)
        if (excess == 0)
            score_equal_bits(trellis, polarity);
        else
            score_unequal_bits(trellis, polarity);
}

/* What there is for a bit at a chip, if 0, 1, 2 or 3 zeros have delayed it. */
static inline quad delayed(const float *scores, int excess) {
    return excess == 0 ? quad_of(*scores) : quad_load(scores);
}

/* Scores every pattern of data and parity bits, with the best of what could follow it. The later
 * bits depend only on how many of the first three are zeros, so those four cases go at once. */
static inline int score_patterns(const struct trellis *trellis, const struct segment *segment,
                                 float scores[MOST_PATTERNS]) {
    enum { FIRST_BITS = QUAD - 1, FIRSTS = 1 << FIRST_BITS };
    const struct frame *frame = trellis->task.frame;
    const float *zero = trellis->bit[segment->polarity][0];
    const float *one = trellis->bit[segment->polarity][1];
    const int excess = frame_zero_excess(frame);
    const int step = bit_chips(frame, 1);
    const int later_count = 1 << ((int)frame_payload_bits(frame) - FIRST_BITS);
    assert(excess <= 1 && later_count > 0 && later_count <= MOST_PATTERNS / FIRSTS);
    int at = segment->start + bit_chips(frame, 0);
    float firsts[FIRSTS] = {0};
    for (int pattern = 0; pattern < FIRSTS; pattern++) {
        for (int bit = 0, chip = at; bit < FIRST_BITS; bit++) {
            const int value = pattern >> bit & 1;
            firsts[pattern] += (value == 1 ? one : zero)[chip];
            chip += value == 1 ? step : step + excess;
        }
    }
    at += FIRST_BITS * step;

    quad laters[MOST_PATTERNS / FIRSTS];
    int delays[MOST_PATTERNS / FIRSTS];
    laters[0] = quad_of(0);
    delays[0] = 0;
    for (int known = 1; known < later_count; known *= 2, at += step) {
        for (int later = 0; later < known; later++) {
            laters[later + known] = laters[later] + delayed(one + at + delays[later], excess);
            laters[later] += delayed(zero + at + delays[later], excess);
            delays[later + known] = delays[later];
            delays[later] += excess;
        }
    }
    float tails[MOST_DELAYS] = {0};
    if (excess != 0) {
        const float *onward = trellis->after.ended[segment->polarity ^ trellis->flip];
        score_tails(trellis, segment->polarity, at, MOST_DELAYS, tails);
        for (int delay = 0; delay < MOST_DELAYS; delay++)
            tails[delay] +=
                onward[segment->start + trellis->shortest + delay] - onward[segment->end];
    }
    for (int later = 0; later < later_count; later++) {
        const quad rest = laters[later] + quad_load(tails + delays[later]);
        /* By the number of zeros in each first pattern. */
        quad_store(scores + later * FIRSTS,
                   quad_load(firsts) + (quad){rest[3], rest[2], rest[2], rest[1]});
        quad_store(scores + later * FIRSTS + QUAD,
                   quad_load(firsts + QUAD) + (quad){rest[2], rest[1], rest[1], rest[0]});
    }
    return FIRSTS * later_count;
}

/* Each bit by itself; if parity then fails, the least sure is flipped. */
static unsigned decide_equal_bits(const struct trellis *trellis, const struct segment *segment) {
    const struct frame *frame = trellis->task.frame;
    unsigned payload = 0;
    unsigned weakest = 0;
    float least_lead = INFINITY;
    for (unsigned bit = 0; bit < frame_payload_bits(frame); bit++) {
        int chip = segment->start + (int)(bit + 1) * bit_chips(frame, 1);
        float lead =
            trellis->bit[segment->polarity][1][chip] - trellis->bit[segment->polarity][0][chip];
        payload |= (lead > 0 ? 1U : 0U) << bit;
        if (fabsf(lead) < least_lead) {
            least_lead = fabsf(lead);
            weakest = bit;
        }
    }
    return trellis->payloads[payload % BYTE_VALUES] == payload ? payload : payload ^ 1U << weakest;
}

/* The frame's length says how many zeros it has. A Viterbi search finds the best place for them. */
static unsigned decide_unequal_bits(const struct trellis *trellis, const struct segment *segment) {
    const struct frame *frame = trellis->task.frame;
    const int excess = frame_zero_excess(frame);
    const int bits = (int)frame_payload_bits(frame);
    const int step = bit_chips(frame, 1);
    const int all_zeros = (segment->end - segment->start - trellis->shortest) / excess;
    const int at = segment->start + bit_chips(frame, 0);
    const float *zero = trellis->bit[segment->polarity][0] + at;
    const float *one = trellis->bit[segment->polarity][1] + at;
    /* The best score, and its bits, with each number of zeros so far. */
    float best[MOST_FRAME_LENGTHS] = {0};
    unsigned payloads[MOST_FRAME_LENGTHS] = {0};
    const int all_ones = bits - all_zeros;
    for (int ones = 0; ones <= all_ones; ones++) {
        const float *as_one = one + (ones - 1) * step, *as_zero = zero + ones * step;
        if (ones > 0) {
            best[0] += *as_one;
            payloads[0] |= 1U << (ones - 1);
        }
        for (int zeros = 1; zeros <= all_zeros; zeros++) {
            float by_zero = best[zeros - 1] + as_zero[(zeros - 1) * (step + excess)];
            float by_one = ones > 0 ? best[zeros] + as_one[zeros * (step + excess)] : -INFINITY;
            /* A mask, as a branch on the data would often be mispredicted. */
            unsigned is_one = -(unsigned)(by_one > by_zero);
            payloads[zeros] = (is_one & (payloads[zeros] | 1U << (ones + zeros - 1))) |
                              (~is_one & payloads[zeros - 1]);
            best[zeros] = dsp_max(by_one, by_zero);
        }
    }
    return payloads[all_zeros];
}

unsigned frame_scores_decide(const struct trellis *trellis, const struct segment *frame) {
    return frame_zero_excess(trellis->task.frame) == 0 ? decide_equal_bits(trellis, frame)
                                                       : decide_unequal_bits(trellis, frame);
}

DSP_WIDE void trellis_read_frame(const struct trellis *trellis, struct segment *frame) {
    const struct frame *shape = trellis->task.frame;
    float scores[MOST_PATTERNS];
    int patterns = score_patterns(trellis, frame, scores);
    float costs[BYTE_VALUES];
    const int values = 1 << shape->data_bits;
    for (int value = 0; value < values; value++) {
        /* The parity bit is the highest, if there is one. */
        float unset = scores[value], set = scores[patterns - values + value];
        costs[value] = -(trellis->payloads[value] < values ? unset : set);
    }
    for (int value = values; value < BYTE_VALUES; value++)
        costs[value] = -SCORE_IMPOSSIBLE;
    frame->byte = soft_byte_from_costs(costs, frame->misplaced);
    frame->payload = trellis->payloads[frame->byte.values[0]];

    float chosen = scores[frame->payload];
    scores[frame->payload] = SCORE_IMPOSSIBLE;
    float lead = chosen - dsp_highest(scores, patterns);
    frame->defies_parity = lead < -CLOSE_CALL_COST;
    frame->is_clear = lead > CLOSE_CALL_COST &&
                      soft_byte_error_probability(&frame->byte) < expf(-CLOSE_CALL_COST);
}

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

/* Otherwise a bit's place depends on the zeros before it. Given the best score with each number of
 * zeros among `bit` bits, adds one more. `zero` and `one` are its scores if there were none. */
static inline void add_unequal_bit(const float *zero, const float *one, int excess, int bit,
                                   int count, float (*restrict by_zeros)[STARTS]) {
    for (int i = 0; i < count; i++)
        by_zeros[bit + 1][i] = by_zeros[bit][i] + zero[bit * excess + i];
    for (int zeros = bit; zeros > 0; zeros--) {
        const float *as_one = one + zeros * excess;
        const float *as_zero = zero + (zeros - 1) * excess;
        for (int i = 0; i < count; i++) {
            by_zeros[zeros][i] =
                dsp_max(by_zeros[zeros][i] + as_one[i], by_zeros[zeros - 1][i] + as_zero[i]);
        }
    }
    add_scores(one, count, by_zeros[0]);
}

/* The number of zeros gives the parity. */
DSP_WIDE static void score_unequal_bits(struct trellis *trellis, int polarity) {
    const struct frame *frame = trellis->task.frame;
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    int bits = (int)frame_payload_bits(frame);
    int excess = frame_zero_excess(frame);
    for (int chip = 0; chip < trellis->count; chip += STARTS) {
        float by_zeros[MOST_FRAME_LENGTHS][STARTS];
        memcpy(by_zeros[0], zero + chip, sizeof *by_zeros);
        int at = chip + bit_chips(frame, 0);
        for (int bit = 0; bit < bits; bit++, at += bit_chips(frame, 1))
            add_unequal_bit(zero + at, one + at, excess, bit, STARTS, by_zeros);
        float tails[STARTS + MOST_DELAYS];
        score_tails(trellis, polarity, at, STARTS + MOST_DELAYS, tails);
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

/* Scores every pattern of `bits` bits from a chip on, and leaves in `delays` the chips that its
 * zeros add. */
static inline void score_bits(const struct trellis *trellis, int polarity, int at, int bits,
                              float *scores, int *delays) {
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    int excess = frame_zero_excess(trellis->task.frame);
    scores[0] = 0;
    delays[0] = 0;
    for (int known = 1; known < 1 << bits; known *= 2, at += bit_chips(trellis->task.frame, 1)) {
        for (int pattern = 0; pattern < known; pattern++) {
            scores[pattern + known] = scores[pattern] + one[at + delays[pattern]];
            scores[pattern] += zero[at + delays[pattern]];
            delays[pattern + known] = delays[pattern];
            delays[pattern] += excess;
        }
    }
}

/* Scores every pattern of data and parity bits, with the best of what could follow it. The later
 * bits depend only on how many of the first are zeros, so the two parts are scored apart. */
static inline int score_patterns(const struct trellis *trellis, const struct segment *segment,
                                 float scores[MOST_PATTERNS]) {
    enum { FIRST_BITS = 5, FIRSTS = 1 << FIRST_BITS, MOST_LATERS = MOST_PATTERNS / FIRSTS };
    const struct frame *frame = trellis->task.frame;
    const int excess = frame_zero_excess(frame);
    const int later_bits = (int)frame_payload_bits(frame) - FIRST_BITS;
    const int later_count = 1 << later_bits;
    assert(later_count > 0 && later_count <= MOST_LATERS);
    int at = segment->start + bit_chips(frame, 0);
    float firsts[FIRSTS];
    int first_delays[FIRSTS];
    score_bits(trellis, segment->polarity, at, FIRST_BITS, firsts, first_delays);
    at += FIRST_BITS * bit_chips(frame, 1);

    float tails[MOST_DELAYS] = {0};
    if (excess != 0) {
        const float *onward = trellis->after.ended[segment->polarity ^ trellis->flip];
        score_tails(trellis, segment->polarity, at + later_bits * bit_chips(frame, 1), MOST_DELAYS,
                    tails);
        for (int delay = 0; delay < MOST_DELAYS; delay++)
            tails[delay] +=
                onward[segment->start + trellis->shortest + delay] - onward[segment->end];
    }
    float laters[MOST_DELAYS][MOST_LATERS];
    for (int delay = 0; delay <= FIRST_BITS * excess; delay++) {
        int delays[MOST_LATERS];
        score_bits(trellis, segment->polarity, at + delay, later_bits, laters[delay], delays);
        for (int later = 0; later < later_count; later++)
            laters[delay][later] += tails[delay + delays[later]];
    }
    for (int later = 0; later < later_count; later++) {
        for (int first = 0; first < FIRSTS; first++) {
            scores[later * FIRSTS + first] =
                firsts[first] + laters[excess == 0 ? 0 : first_delays[first]][later];
        }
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
    /* The best score of the bits that are left, after so many ones and so many zeros. */
    float rest[MOST_FRAME_LENGTHS + 1][MOST_FRAME_LENGTHS + 1] = {{0}};
    const int all_ones = bits - all_zeros;
    for (int zeros = 0; zeros <= all_zeros; zeros++)
        rest[all_ones + 1][zeros] = SCORE_IMPOSSIBLE;
    for (int ones = all_ones; ones >= 0; ones--) {
        rest[ones][all_zeros + 1] = SCORE_IMPOSSIBLE;
        for (int zeros = all_zeros; zeros >= 0; zeros--) {
            int chip = (ones + zeros) * step + zeros * excess;
            rest[ones][zeros] = ones + zeros == bits ? 0
                                                     : dsp_max(zero[chip] + rest[ones][zeros + 1],
                                                               one[chip] + rest[ones + 1][zeros]);
        }
    }
    unsigned payload = 0;
    for (int bit = 0, zeros = 0; bit < bits; bit++) {
        int chip = bit * step + zeros * excess;
        int ones = bit - zeros;
        bool is_one = zeros == all_zeros ||
                      (ones < all_ones &&
                       one[chip] + rest[ones + 1][zeros] > zero[chip] + rest[ones][zeros + 1]);
        payload |= (is_one ? 1U : 0U) << bit;
        zeros += is_one ? 0 : 1;
    }
    return payload;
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

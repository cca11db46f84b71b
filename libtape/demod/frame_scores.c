#include "libtape/demod/frame_scores.h"

#include "libtape/dsp/dsp.h"

enum { MOST_PATTERNS = 2 * BYTE_VALUES };

/* A bit that is nearer than this to its opposite is a close call: 1 in 400. */
#define CLOSE_CALL_COST 6.0F

static bool parity_holds(const struct frame *frame, int zeros) {
    int ones = (int)frame_payload_bits(frame) - zeros;
    return frame->parity == PARITY_NONE || (ones % 2 == 1) == (frame->parity == PARITY_ODD);
}

/* The stop bits and what follows them, for four chips at once. */
static quad tail_score(const struct trellis *trellis, int polarity, int chip) {
    const struct frame *frame = trellis->task.frame;
    quad score = {0};
    for (int i = 0; i < frame->stop_bits; i++) {
        score += quad_load(trellis->bit[polarity][1] + chip);
        chip += bit_chips(frame, 1);
    }
    for (int i = 0; i < frame->extra_shorts; i++)
        score += quad_load(trellis->tone[(polarity + i) % trellis->polarities] + chip + i);
    return score;
}

/* When a 0 and a 1 are as long as each other, each bit's place is known, and parity can wait. */
static void score_equal_bits(struct trellis *trellis, int polarity) {
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    int step = bit_chips(trellis->task.frame, 1);
    int tail = step * (1 + (int)frame_payload_bits(trellis->task.frame));
    for (int chip = 0; chip < trellis->count; chip += QUAD) {
        quad score = quad_load(zero + chip) + tail_score(trellis, polarity, chip + tail);
        for (int at = chip + step; at < chip + tail; at += step)
            score += quad_max(quad_load(zero + at), quad_load(one + at));
        quad_store(trellis->frame[polarity][0] + chip, score);
    }
}

/* Otherwise a bit's place depends on the zeros before it, and their number gives the parity. */
static void score_unequal_bits(struct trellis *trellis, int polarity) {
    const struct frame *frame = trellis->task.frame;
    const float *zero = trellis->bit[polarity][0];
    const float *one = trellis->bit[polarity][1];
    int bits = (int)frame_payload_bits(frame);
    int excess = frame_zero_excess(frame);
    for (int chip = 0; chip < trellis->count; chip += QUAD) {
        quad by_zeros[MOST_FRAME_LENGTHS] = {quad_load(zero + chip)};
        int at = chip + bit_chips(frame, 0);
        for (int bit = 0; bit < bits; bit++, at += bit_chips(frame, 1)) {
            by_zeros[bit + 1] = quad_of(SCORE_IMPOSSIBLE);
            for (int zeros = bit; zeros >= 0; zeros--) {
                quad with_zero = by_zeros[zeros] + quad_load(zero + at + zeros * excess);
                by_zeros[zeros + 1] = quad_max(by_zeros[zeros + 1], with_zero);
                by_zeros[zeros] += quad_load(one + at + zeros * excess);
            }
        }
        int length = 0;
        for (int zeros = 0; zeros <= bits; zeros++) {
            if (parity_holds(frame, zeros)) {
                quad_store(trellis->frame[polarity][length++] + chip,
                           by_zeros[zeros] + tail_score(trellis, polarity, at + zeros * excess));
            }
        }
    }
}

void frame_scores_fill(struct trellis *trellis) {
    const struct frame *frame = trellis->task.frame;
    int excess = frame_zero_excess(frame);
    for (int value = 0; value < BYTE_VALUES; value++)
        trellis->payloads[value] = (uint16_t)frame_payload(frame, (uint8_t)value);
    trellis->length_count = 0;
    for (int zeros = 0; zeros <= (int)frame_payload_bits(frame); zeros++) {
        if (excess == 0 ? zeros == 0 : parity_holds(frame, zeros)) {
            trellis->lengths[trellis->length_count++] =
                frame_shortest_chips(frame) + zeros * excess;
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

/* Scores every pattern of data and parity bits, with the best of what could follow it. */
static int score_patterns(const struct trellis *trellis, const struct segment *segment,
                          float scores[MOST_PATTERNS]) {
    const struct frame *frame = trellis->task.frame;
    const float *zero = trellis->bit[segment->polarity][0];
    const float *one = trellis->bit[segment->polarity][1];
    int excess = frame_zero_excess(frame);
    int bits = (int)frame_payload_bits(frame);
    int at = segment->start + bit_chips(frame, 0);
    uint8_t delays[MOST_PATTERNS] = {0};
    scores[0] = 0;
    for (int known = 1; known < 1 << bits; known *= 2, at += bit_chips(frame, 1)) {
        /* Equal bits have no delays, so four patterns go at once. */
        int pattern = 0;
        for (; excess == 0 && known >= QUAD && pattern < known; pattern += QUAD) {
            quad_store(scores + pattern + known, quad_load(scores + pattern) + one[at]);
            quad_store(scores + pattern, quad_load(scores + pattern) + zero[at]);
        }
        for (; pattern < known; pattern++) {
            scores[pattern + known] = scores[pattern] + one[at + delays[pattern]];
            scores[pattern] += zero[at + delays[pattern]];
            delays[pattern + known] = delays[pattern];
            delays[pattern] = (uint8_t)(delays[pattern] + excess);
        }
    }
    if (excess != 0) {
        const float *onward = trellis->after.ended[segment->polarity ^ trellis->flip];
        float tails[MOST_FRAME_LENGTHS * 2] = {0};
        for (int delay = 0; delay <= bits * excess; delay++) {
            tails[delay] = tail_score(trellis, segment->polarity, at + delay)[0] +
                           (onward[segment->start + frame_shortest_chips(frame) + delay] -
                            onward[segment->end]);
        }
        for (int pattern = 0; pattern < 1 << bits; pattern++)
            scores[pattern] += tails[delays[pattern]];
    }
    return 1 << bits;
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

unsigned frame_scores_decide(const struct trellis *trellis, const struct segment *frame) {
    if (frame_zero_excess(trellis->task.frame) == 0)
        return decide_equal_bits(trellis, frame);
    float scores[MOST_PATTERNS];
    score_patterns(trellis, frame, scores);
    unsigned best = trellis->payloads[0];
    for (int value = 1; value < BYTE_VALUES; value++)
        best = scores[trellis->payloads[value]] > scores[best] ? trellis->payloads[value] : best;
    return best;
}

void trellis_read_frame(const struct trellis *trellis, struct segment *frame) {
    const struct frame *shape = trellis->task.frame;
    float scores[MOST_PATTERNS];
    int patterns = score_patterns(trellis, frame, scores);
    float costs[BYTE_VALUES];
    for (int value = 0; value < BYTE_VALUES; value++) {
        costs[value] =
            value >> shape->data_bits != 0 ? -SCORE_IMPOSSIBLE : -scores[trellis->payloads[value]];
    }
    frame->byte = soft_byte_from_costs(costs, frame->misplaced);
    frame->payload = trellis->payloads[frame->byte.values[0]];

    float chosen = scores[frame->payload];
    scores[frame->payload] = SCORE_IMPOSSIBLE;
    quad rival = quad_of(SCORE_IMPOSSIBLE);
    for (int pattern = 0; pattern < patterns; pattern += QUAD)
        rival = quad_max(rival, quad_load(scores + pattern));
    frame->is_clear = chosen - quad_highest(rival) > CLOSE_CALL_COST &&
                      soft_byte_error_probability(&frame->byte) < expf(-CLOSE_CALL_COST);
}

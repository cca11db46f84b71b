#include "libtape/recover/merge.h"

#include "libtape/dsp/dsp.h"
#include "libtape/recover/layout.h"

/* Margins depend on the data too, so those of independent takes correlate a little; and they follow
 * each other less closely than the noise behind them does. Too little correction would count shared
 * noise twice, and too much would waste a second take. */
#define DATA_CORRELATION 0.1F
#define NOISE_OVER_MARGIN_CORRELATION 1.4F

/* Two channels, or two captures of one tape, can share their noise, and must not then count twice.
 * Shared noise shows as confidence that rises and falls together from byte to byte. */
static float measure_independence(const struct alignment *alignment, const struct slot *first,
                                  const struct slot *second) {
    double product = 0;
    double squares[2] = {DSP_TINY, DSP_TINY};
    float before[2] = {-1, -1};
    for (size_t i = 0; i < alignment->step_count; i++) {
        uint8_t step = alignment->steps[i];
        if (step == STEP_BOTH && slot_is(first, SLOT_HEARD) && slot_is(second, SLOT_HEARD)) {
            float margins[2] = {soft_byte_margin(&first->byte), soft_byte_margin(&second->byte)};
            if (before[0] >= 0) {
                product += (margins[0] - before[0]) * (margins[1] - before[1]);
                squares[0] += (margins[0] - before[0]) * (margins[0] - before[0]);
                squares[1] += (margins[1] - before[1]) * (margins[1] - before[1]);
            }
            memcpy(before, margins, sizeof before);
        }
        first += step != STEP_SECOND_ONLY ? 1 : 0;
        second += step != STEP_FIRST_ONLY ? 1 : 0;
    }
    float correlation = (float)(product / sqrt(squares[0] * squares[1]));
    float shared =
        dsp_clamp((correlation - DATA_CORRELATION) * NOISE_OVER_MARGIN_CORRELATION, 0, 1);
    return (1 - shared) / (1 + shared);
}

static bool are_simultaneous(const struct slot *first, const struct slot *second) {
    const float most_seconds = 0.1F; /* far less than lies between two takes */
    return first->place.recording == second->place.recording &&
           fabsf(first->place.seconds - second->place.seconds) < most_seconds;
}

static bool may_be_erasure(const struct slot *slot) {
    return soft_byte_unlisted_chance(&slot->byte) > LISTED_ERROR_PROBABILITY;
}

static struct slot merge_pair(const struct slot *first, const struct slot *second,
                              float independence) {
    struct slot slot = soft_byte_margin(&second->byte) > soft_byte_margin(&first->byte) ||
                               !slot_is(first, SLOT_HEARD)
                           ? *second
                           : *first;
    bool was_clear = slot_is(&slot, SLOT_CLEAR);
    uint8_t value = slot.byte.values[0];
    if (slot_is(first, SLOT_HEARD) && slot_is(second, SLOT_HEARD))
        slot.byte = soft_byte_combine(&first->byte, &second->byte, independence);
    /* Whatever spoilt the edge of a dropout in one channel did so in the other. */
    slot.is_suspect = slot.is_suspect || (are_simultaneous(first, second) &&
                                          may_be_erasure(first) && may_be_erasure(second));
    slot.flags = (uint8_t)((first->flags | second->flags) & ~SLOT_CLEAR);
    if (was_clear && slot.byte.values[0] == value &&
        soft_byte_error_probability(&slot.byte) < TOLERABLE_ERROR_PROBABILITY)
        slot.flags |= SLOT_CLEAR;
    slot.flags |= slot_is(first, SLOT_CLEAR) && slot_is(&slot, SLOT_CLEAR) ? 0 : SLOT_MERGED;
    return slot;
}

/* The slack before a slot, as one run sees it: nothing is known before its first. */
static uint8_t slack_before(const struct frame_run *frame_run, size_t i) {
    return i == 0 ? UINT8_MAX : frame_run->slots[i].slack;
}

/* One take has a frame where the other has not even a gap, so one of them has slipped unseen. A
 * block's length can say which, but nothing in a stream does. */
static void dispute(struct slot *slot, const struct format *format) {
    slot->slack = slot->slack > SLACK_STEPS ? slot->slack : SLACK_STEPS;
    slot->is_suspect = true;
    if (format_is_stream(format))
        slot->byte = soft_byte_weaken(&slot->byte, ERASURE_LIKELY);
}

bool merge_runs(const struct alignment *alignment, const struct frame_run *first,
                const struct frame_run *second, struct frame_run *merged) {
    float independence = measure_independence(alignment, first->slots, second->slots);
    const struct frame_run *frame_runs[2] = {first, second};
    size_t next[2] = {0, 0};
    for (size_t i = 0; i < alignment->step_count; i++) {
        struct slot slot;
        if (alignment->steps[i] == STEP_BOTH) {
            uint8_t slacks[2] = {slack_before(first, next[0]), slack_before(second, next[1])};
            slot = merge_pair(&first->slots[next[0]++], &second->slots[next[1]++], independence);
            slot.slack = i == 0 ? 0 : slacks[slacks[1] < slacks[0]];
        } else {
            int side = alignment->steps[i] == STEP_FIRST_ONLY ? 0 : 1;
            const struct frame_run *other = frame_runs[1 - side];
            size_t other_next = next[1 - side];
            slot = frame_runs[side]->slots[next[side]++];
            slot.flags |= side == 1 ? SLOT_MERGED : 0;
            bool is_inside_other = other_next > 0 && other_next < other->count;
            if (is_inside_other && !slot_is(&slot, SLOT_HEARD) &&
                other->slots[other_next].slack <= slot.slack)
                continue;
            if (is_inside_other && slot_is(&slot, SLOT_HEARD) &&
                other->slots[other_next].slack == 0)
                dispute(&slot, merged->format);
        }
        if (!frame_run_append(merged, &slot, 1))
            return false;
    }
    return true;
}

#include "libtape/recover/gaps.h"

#include "libtape/demod/segment.h"
#include "libtape/recover/interference.h"
#include "libtape/recover/slips.h"

#include <math.h>
#include <stdlib.h>

/* The relative error of a time that was bridged with no signal, from the wow of a poor deck. */
#define COASTING_ERROR 0.012F

struct gap {
    size_t lost_frames;
    /* The standard error of that count: 0 if the frames follow straight on, 0.1 if time was kept,
     * and about 1 at a slip. */
    float error;

    /* Erasure probabilities beside it: of frames that are disturbed, and of the first that is not.
     */
    float disturbed, undisturbed;
    bool is_off_grid;    /* by so much that the frames on one side may be out of step */
    bool may_be_padding; /* as in struct slot */
};

static bool are_clean(const struct layout *layout, size_t i) {
    return timed_frame_snr(&layout->frames[i - 1]) >= CLEAN_SNR &&
           timed_frame_snr(&layout->frames[i]) >= CLEAN_SNR;
}

/* Whether that many frames, whatever their data, can take `chips`. */
static bool can_fill(const struct cadence *cadence, float frames, float chips) {
    return fabsf(chips - frames * cadence->period) <
           cadence->tolerance + frames * cadence->spread + 2 * COASTING_ERROR * chips;
}

/* Whether `chips` is a whole number of frames, and not none. */
static bool is_on_grid(const struct cadence *cadence, float chips) {
    float frames = roundf(chips / cadence->period);
    return cadence->is_regular && frames >= 1 && can_fill(cadence, frames, chips);
}

/* Frames were lost, but the tape kept moving and the recorder kept time. */
static struct gap dropout(const struct layout *layout, size_t i, float chips) {
    const struct cadence *cadence = &layout->cadence;
    float exact = chips / cadence->period;
    float count = roundf(exact);
    float error = exact * (COASTING_ERROR + cadence->spread / cadence->period / 2);
    if (cadence->spread > 0 && count > 1 && !can_fill(cadence, count - 1, chips) &&
        !can_fill(cadence, count + 1, chips)) {
        /* No data gives another count; and lost samples seldom leave so long a gap. */
        error = exact * COASTING_ERROR;
    } else if (cadence->flips_polarity && layout->frames[i].polarity != POLARITY_UNKNOWN) {
        float odd = layout->frames[i].polarity == POLARITY_KEPT ? 1 : 0;
        count = fmaxf(roundf((exact - odd) / 2), 0) * 2 + odd;
        error = (error + fabsf(exact - count)) / 2;
    } else {
        error += fabsf(exact - count);
    }
    /* The edges of the dropout may reach into its neighbours, where only parity would show it. If
     * frames vary in length, a slip can pass for a dropout. */
    float edge = layout->format->frame.parity == PARITY_NONE ? ERASURE_POSSIBLE : ERASURE_REMOTE;
    /* A gap of one frame that is mostly tone is more likely what a cut left of two. */
    const struct timed_frame *next = &layout->frames[i];
    if (cadence->spread > 0 && count == 1 && 2 * next->tone_chips > next->gap_chips)
        edge = ERASURE_POSSIBLE;
    return (struct gap){(size_t)count, 0.1F + error, cadence->spread > 0 ? ERASURE_POSSIBLE : edge,
                        edge};
}

/* Time was lost or gained, so the gap's length says little of how many frames it held. */
static struct gap slip(const struct layout *layout, size_t i, float chips) {
    const struct frame *frame = &layout->format->frame;
    const struct cadence *cadence = &layout->cadence;
    if (cadence->is_regular && fabsf(chips) < 2 * cadence->tolerance) {
        /* Under half a bit: more often the receiver's clock than the tape. */
        return (struct gap){0, 0.1F, ERASURE_SUSPECTED,
                            format_is_stream(layout->format) ? ERASURE_POSSIBLE : ERASURE_REMOTE};
    }
    float count = fmaxf(roundf(chips / cadence->period), 0);
    /* A cut that is shorter than the stop bits, and the parity and start bits around them, cannot
     * reach the data of two frames. */
    float between_data =
        cadence->period - cadence->spread - (float)(frame->data_bits * bit_chips(frame, 1));
    float cut = cadence->period - chips;
    bool spoils_one = cadence->is_regular && cut > 0 && cut < between_data;
    float undisturbed = ERASURE_SUSPECTED;
    if (are_clean(layout, i))
        undisturbed =
            spoils_one && frame->parity != PARITY_NONE ? ERASURE_REMOTE : ERASURE_POSSIBLE;
    return (struct gap){(size_t)count, 1 + COASTING_ERROR * count, ERASURE_LIKELY, undisturbed,
                        true};
}

/* The writer paused; or, less likely, a frame lost its zeros and what is left looks like tone. */
static struct gap idle_tone(const struct layout *layout, size_t i, float chips) {
    const struct cadence *cadence = &layout->cadence;
    /* A stream may pause at any time. But lost or repeated samples leave under two frames of tone,
     * which a writer that otherwise keeps up has no reason to. */
    bool is_stumble = cadence->is_tireless &&
                      chips > layout_shortest_idle(&layout->format->frame) &&
                      chips < 2 * cadence->period;
    if (!cadence->is_regular || (format_is_stream(layout->format) && !is_stumble))
        return (struct gap){0};
    if (is_on_grid(cadence, chips) && !are_clean(layout, i))
        return dropout(layout, i, chips);
    return (struct gap){0, 0.5F, ERASURE_LIKELY, ERASURE_POSSIBLE, true};
}

static struct gap measure_gap(const struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    const struct timed_frame *frame = &layout->frames[i];
    float chips = frame->gap_chips - cadence->usual_gap;
    if (layout_has_usual_gap(layout, i) && timed_frame_unheard_chips(frame) < cadence->period / 4)
        return (struct gap){0};
    bool is_nearly_usual = cadence->is_regular && fabsf(chips) < 2 * cadence->tolerance;
    if (layout_is_all_tone(layout, i) && frame->gap_chips > -cadence->tolerance &&
        (!is_nearly_usual || format_is_stream(layout->format)))
        return idle_tone(layout, i, chips);
    if (is_on_grid(cadence, chips))
        return dropout(layout, i, chips);
    /* A stream idles for any time, so only what was not heard can have held frames. */
    return slip(layout, i,
                format_is_stream(layout->format) ? timed_frame_unheard_chips(frame) : chips);
}

static float seconds_per_chip(const struct timed_frame *frame) {
    return frame->seconds / frame->chips;
}

/* Half of it may lie in a dropout, which adds no noise but leaves it no clear start. */
static bool is_spoilt(const struct layout *layout, size_t i) {
    return layout_is_disturbed(layout, i) ||
           soft_byte_margin(&layout->frames[i].slot.byte) < TOSS_UP_MARGIN;
}

enum timekeeping { TIME_IN_DOUBT, TIME_KEPT, TIME_KEPT_UNDER_BURST };

/* Trouble can misplace the frames under it. If the good frames on each side of it are still as far
 * apart as the count of slots says, they are in step; and if the trouble was a burst of noise,
 * which a splice does not make, no time was lost. */
static enum timekeeping check_time(const struct layout *layout, size_t i) {
    const struct timed_frame *frames = layout->frames;
    const struct cadence *cadence = &layout->cadence;
    size_t before = i - 1;
    size_t after = i;
    while (before > 0 && i - before < NEIGHBOURS && is_spoilt(layout, before))
        before--;
    while (after + 1 < layout->count && after - i < NEIGHBOURS && is_spoilt(layout, after))
        after++;
    float slots = 0;
    bool is_drowned = false;
    for (size_t j = before + 1; j <= after; j++) {
        slots += 1 + fmaxf(roundf((frames[j].gap_chips - cadence->usual_gap) / cadence->period), 0);
        is_drowned = is_drowned || (j < after && frames[j].noise > 2 * frames[before].signal);
    }
    float chips = 2 * (frames[after].slot.place.seconds - frames[before].slot.place.seconds) /
                  (seconds_per_chip(&frames[before]) + seconds_per_chip(&frames[after]));
    if (!cadence->is_regular || cadence->spread > 0 || is_spoilt(layout, before) ||
        is_spoilt(layout, after) || !can_fill(cadence, slots, chips))
        return TIME_IN_DOUBT;
    return is_drowned ? TIME_KEPT_UNDER_BURST : TIME_KEPT;
}

/* Whether the gap is the pause that the format leaves between header and data. */
static bool is_pause(const struct layout *layout, size_t i) {
    const struct block_layout *block = &layout->format->layout;
    const struct timed_frame *frame = &layout->frames[i];
    size_t slots = layout->run->count;
    bool ends_header =
        slots <= block->longest_header && slot_is(&layout->frames[0].slot, SLOT_AFTER_LEADER);
    return block->pause_shorts > 0 && !layout->has_paused &&
           slots <= block->longest_header + MOST_STRAY_SLOTS &&
           frame->gap_chips > 0.7F * (float)block->pause_shorts &&
           (ends_header || timed_frame_unheard_chips(frame) < layout->cadence.period / 2);
}

static struct gap measure_pause(const struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    const struct timed_frame *frame = &layout->frames[i];
    float chips =
        frame->gap_chips - cadence->usual_gap - (float)layout->format->layout.pause_shorts;
    if (timed_frame_unheard_chips(frame) >= cadence->period / 2)
        return is_on_grid(cadence, chips) ? dropout(layout, i, chips) : slip(layout, i, chips);
    /* In hiss, a frame that is mostly ones can pass for more of the pause. */
    bool may_hide_frame = is_on_grid(cadence, chips) && !are_clean(layout, i);
    return (struct gap){.error = may_hide_frame ? 1 : 0};
}

/* From the frame beside a gap, away from it, as far as a leader or an undisturbed frame. */
static void suspect_side(struct layout *layout, size_t i, int step, const struct gap *gap) {
    for (int steps = 0; steps < NEIGHBOURS && i < layout->count; steps++, i += (size_t)step) {
        if (steps > 0 && slot_is(&layout->frames[step > 0 ? i : i + 1].slot, SLOT_AFTER_LEADER))
            return;
        if (!layout_is_disturbed(layout, i)) {
            layout_suspect(layout, i, gap->undisturbed);
            return;
        }
        layout_suspect(layout, i, gap->disturbed);
    }
}

/* A long stretch of tone keeps the trouble in a gap away from the frame at its end. */
static void suspect_neighbours(struct layout *layout, size_t i, const struct gap *gap) {
    const struct timed_frame *frames = layout->frames;
    if (!slot_is(&frames[i - 1].slot, SLOT_BEFORE_TONE) || gap->disturbed == ERASURE_LIKELY)
        suspect_side(layout, i - 1, -1, gap);
    if (!slot_is(&frames[i].slot, SLOT_AFTER_LEADER))
        suspect_side(layout, i, 1, gap);
}

static bool append_lost_frames(struct layout *layout, size_t i, const struct slot *next,
                               const struct gap *gap) {
    const size_t count = gap->lost_frames;
    const struct timed_frame *before = &layout->frames[i - 1];
    float from = before->slot.place.seconds + before->seconds;
    for (size_t lost = 0; lost < count; lost++) {
        struct slot slot = {
            .slack = next->slack, .may_be_padding = gap->may_be_padding, .place = next->place};
        slot.place.seconds = from + (next->place.seconds - from) * (float)lost / (float)count;
        if (!frame_run_append(layout->run, &slot, 1))
            return false;
    }
    return true;
}

static bool is_beside_spoilt_frame(const struct layout *layout, size_t i) {
    return layout_is_disturbed(layout, i - 1) != layout_is_disturbed(layout, i);
}

static bool is_faultless(const struct layout *layout, size_t i) {
    return layout->doubts[i].erasure <= ERASURE_REMOTE && !layout_is_disturbed(layout, i) &&
           soft_byte_margin(&layout->frames[i].slot.byte) > SOFT_HIGHEST_COST / 2;
}

static bool may_be_padding(const struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    float chips = layout->frames[i].gap_chips - cadence->usual_gap;
    return cadence->is_regular && chips > cadence->period && !can_fill(cadence, 1, chips) &&
           is_faultless(layout, i - 1) && is_faultless(layout, i);
}

/* The gap before frame `i`, whose slot is `next`. */
static bool append_gap(struct layout *layout, size_t i, struct slot *next) {
    bool pauses = is_pause(layout, i);
    struct gap gap = pauses ? measure_pause(layout, i) : measure_gap(layout, i);
    enum timekeeping time = gap.error > 0 && !pauses ? check_time(layout, i) : TIME_IN_DOUBT;
    if (time == TIME_KEPT_UNDER_BURST)
        gap.error = 0.1F;
    else if (time == TIME_KEPT && gap.lost_frames > 0)
        gap.error = fminf(gap.error, 0.2F + COASTING_ERROR * (float)gap.lost_frames);
    /* Among uneven gaps, a join may show only as a chip that fits neither tone nor frame. */
    bool breaks_phase = !layout->cadence.is_regular &&
                        !frame_has_long_bits(&layout->format->frame) &&
                        timed_frame_unheard_chips(&layout->frames[i]) > layout->cadence.tolerance;
    if ((gap.is_off_grid || breaks_phase) && time == TIME_IN_DOUBT) {
        suspect_out_of_step(layout, i - 1, -1);
        suspect_out_of_step(layout, i, 1);
    }
    /* Beside a spoilt frame it is a join, and the check must not be spent on that frame alone. */
    if (breaks_phase && is_beside_spoilt_frame(layout, i)) {
        layout_suspect(layout, i - 1, ERASURE_POSSIBLE);
        layout_suspect(layout, i, ERASURE_POSSIBLE);
    }
    /* If the count of frames stands, time was put into the one that is spoilt, and its neighbours
     * are whole. If it does not, two bytes are lost and nothing can be repaired anyway. */
    if (gap.is_off_grid && gap.lost_frames == 0 && !format_is_stream(layout->format) &&
        layout->cadence.is_regular && layout->frames[i].gap_chips > layout->cadence.usual_gap &&
        layout->format->frame.parity != PARITY_NONE && is_beside_spoilt_frame(layout, i))
        gap.undisturbed = ERASURE_REMOTE;
    gap.may_be_padding = !pauses && gap.is_off_grid && may_be_padding(layout, i);
    if (gap.error > 0) {
        next->slack = (uint8_t)fminf(gap.error * SLACK_STEPS + 1, UINT8_MAX);
        suspect_neighbours(layout, i, &gap);
        if (format_is_stream(layout->format))
            suspect_false_restart(layout, i);
    } else if (layout->cadence.is_regular) {
        suspect_spread_slip(layout, i);
    }
    if (pauses) {
        layout->has_paused = true;
        next->flags &= (uint8_t)~SLOT_AFTER_LEADER;
        next->flags |= gap.disturbed == 0 ? SLOT_AFTER_PAUSE : 0;
    }
    return append_lost_frames(layout, i, next, &gap);
}

static void weaken_slots(const struct layout *layout) {
    const struct doubt *doubt = layout->doubts;
    for (struct slot *slot = layout->run->slots; doubt < layout->doubts + layout->count; slot++) {
        if (!slot_is(slot, SLOT_HEARD))
            continue;
        if (doubt->erasure > 0)
            slot->byte = soft_byte_weaken(&slot->byte, doubt->erasure);
        if (doubt->erasure > ERASURE_REMOTE)
            slot->flags &= (uint8_t)~SLOT_CLEAR;
        slot->is_suspect = doubt++->is_suspect;
    }
}

bool gaps_lay_out(const struct timed_frame *frames, size_t count, struct frame_run *frame_run) {
    struct layout layout = {frame_run->format, frames, count, .run = frame_run};
    float *scratch = malloc(count * sizeof *scratch);
    layout.doubts = calloc(count, sizeof *layout.doubts);
    bool done = scratch != NULL && layout.doubts != NULL;
    if (done) {
        layout.cadence = layout_measure_cadence(&layout, scratch);
        suspect_spoilt_frames(&layout);
        suspect_unseen_slips(&layout);
    }
    for (size_t i = 0; done && i < count; i++) {
        struct slot slot = frames[i].slot;
        slot.may_hide_slip = may_hide_slip(&layout, i);
        done = (i == 0 || append_gap(&layout, i, &slot)) && frame_run_append(frame_run, &slot, 1);
    }
    if (done)
        weaken_slots(&layout);
    free(scratch);
    free(layout.doubts);
    return done;
}

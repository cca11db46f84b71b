#include "libtape/recover/interference.h"

#include "libtape/demod/segment.h"

#include <math.h>

/* 13 dB: the noise has the energy to reverse a short bit, if most of it falls on one. */
#define RISKY_SNR 20.0F

/* Frames on each side in which to look for the same interference: a syllable or a note at 1200
 * baud. */
enum { INTERFERENCE_REACH = 32 };

/* 23 dB. A pulse that reverses one short bit is explained as data, and leaves a frame's ratio as
 * high as 21 dB. */
#define UNTOUCHED_SNR 200.0F

/* A bit that interference has reversed is seldom as clear as the clearest can be. */
#define AMPLE_MARGIN (0.75F * SOFT_HIGHEST_COST)

static bool is_unchecked(const struct format *format) {
    return format_is_stream(format) && format->frame.parity == PARITY_NONE;
}

/* Whatever spoilt it was brief and strong, and not the hiss that its soft byte allows for. */
static bool stands_alone(const struct layout *layout, size_t i) {
    return i > 0 && i + 1 < layout->count && timed_frame_snr(&layout->frames[i - 1]) >= CLEAN_SNR &&
           timed_frame_snr(&layout->frames[i + 1]) >= CLEAN_SNR;
}

/* At the noise limit, hiss alone takes a frame of long bits below the line of soundness now and
 * then. It is still in its place, and little worse than its neighbours. */
static bool is_merely_weak(const struct layout *layout, size_t i) {
    return frame_has_long_bits(&layout->format->frame) && layout_has_usual_gap(layout, i) &&
           layout_has_usual_gap(layout, i + 1) && timed_frame_snr(&layout->frames[i]) < 1 &&
           !layout_is_below_neighbours(layout, i, OUTLYING_RATIO);
}

/* A soft byte allows for steady noise. A click or a voice can change a bit and leave it looking
 * clear, but it also raises the frame's noise. */
static void suspect_noise_burst(struct layout *layout, size_t i) {
    const struct timed_frame *frame = &layout->frames[i];
    /* Below these ratios, the noise has the energy to reverse a bit if it all falls on one. */
    float risky_snr = frame_has_long_bits(&layout->format->frame) ? 1.0F : 12.0F;
    /* Idle time that the writer does not usually leave may be the remains of a spoilt frame. */
    bool follows_idle =
        i > 0 && frame->gap_chips > layout->cadence.usual_gap + layout->cadence.tolerance;
    if (!frame->is_sound && is_merely_weak(layout, i))
        layout_suspect(layout, i, ERASURE_REMOTE);
    else if (!frame->is_sound)
        layout_suspect(layout, i, stands_alone(layout, i) ? ERASURE_PLAUSIBLE : ERASURE_SUSPECTED);
    else if (timed_frame_snr(frame) < risky_snr * (follows_idle ? DISTURBED_RATIO : 1) &&
             (follows_idle || soft_byte_margin(&frame->slot.byte) < SOFT_HIGHEST_COST / 2) &&
             frame->noise > DISTURBED_RATIO * layout_usual_noise(layout, i))
        layout_suspect(layout, i, ERASURE_POSSIBLE);
}

/* Noise far above that around it can make wrong bits as clear as right ones: two in a frame, which
 * parity passes. The ratios are those at which clicks and bursts were seen to do so. */
static void suspect_loud_noise(struct layout *layout, size_t i) {
    const struct timed_frame *frame = &layout->frames[i];
    bool has_long_bits = frame_has_long_bits(&layout->format->frame);
    float snr = timed_frame_snr(frame);
    /* The edge of a fade fits as badly as a click, but leaves every short bit at its clearest. */
    bool may_be_reversed =
        has_long_bits ? snr < 2 : snr < 20 && soft_byte_margin(&frame->slot.byte) < AMPLE_MARGIN;
    if (!may_be_reversed)
        return;
    float rise = has_long_bits ? 20.0F : snr < 8 ? DISTURBED_RATIO : 10.0F;
    if (frame->noise > rise * layout_usual_noise(layout, i))
        layout_suspect(layout, i, ERASURE_POSSIBLE);
}

static bool was_clicked(const struct layout *layout, size_t i) {
    return timed_frame_snr(&layout->frames[i]) < CLEAN_SNR &&
           layout_is_noisier(layout, i, DISTURBED_RATIO);
}

/* A click can move one edge, which changes two short bits and leaves them as clear as any. So while
 * a frame has had one, the check must not be spent on another. Where there are many, each is given
 * less doubt: if they did harm as often, the check would seldom pass at all. */
static void suspect_clicks(struct layout *layout) {
    const float few = 8; /* whose doubts come to 4%, which a sum that passes can still clear */
    float count = 0;
    for (size_t i = 0; i < layout->count; i++)
        count += was_clicked(layout, i) ? 1.0F : 0.0F;
    for (size_t i = 0; count > 0 && i < layout->count; i++)
        if (was_clicked(layout, i))
            layout_suspect(layout, i, ERASURE_POSSIBLE * fminf(few / count, 1));
}

/* With neither parity nor a check, nothing would show that a close call in noise went wrong. */
static void suspect_close_call(struct layout *layout, size_t i) {
    if (timed_frame_snr(&layout->frames[i]) < RISKY_SNR &&
        !slot_is(&layout->frames[i].slot, SLOT_CLEAR))
        layout_suspect(layout, i, ERASURE_POSSIBLE);
}

/* More than a writer's spare stop bits lie before frame `i`, or the run begins or ends there. */
static bool is_break(const struct layout *layout, size_t i) {
    return i == 0 || i == layout->count ||
           layout->frames[i].gap_chips > (float)frame_shortest_chips(&layout->format->frame) / 4;
}

/* A click in idle tone reads as a start bit, with perhaps one more 0, and then ones. */
static bool may_be_click(const struct layout *layout, size_t i) {
    const struct frame *frame = &layout->format->frame;
    const struct soft_byte *byte = &layout->frames[i].slot.byte;
    float snr = timed_frame_snr(&layout->frames[i]);
    if (frame->data_bits - __builtin_popcount(byte->values[0]) > 1)
        return false;
    /* One that can pass for a long bit leaves the frame more noise than signal. */
    return frame_has_long_bits(frame)
               ? snr < 1
               : soft_byte_margin(byte) < SOFT_HIGHEST_COST / 2 || snr < UNTOUCHED_SNR;
}

/* A few such frames from `first` on, with no data beside them. */
static void suspect_lone_clicks(struct layout *layout, size_t first) {
    enum { MOST_IN_A_ROW = 3 }; /* more is likelier a writer's row of FF */
    if (!is_break(layout, first))
        return;
    for (size_t i = first; i < first + MOST_IN_A_ROW && may_be_click(layout, i); i++) {
        if (is_break(layout, i + 1)) {
            for (size_t j = first; j <= i; j++)
                layout_suspect(layout, j, ERASURE_POSSIBLE);
            return;
        }
    }
}

struct surroundings {
    bool has_near_misses;
    bool is_unsteady; /* the noise, as under buzz, speech or music */
};

/* Of the frames within INTERFERENCE_REACH of frame `i`. */
static struct surroundings survey(const struct layout *layout, size_t i) {
    /* Hiss puts the quartiles of the frames' noise 2 dB apart, and this is twice that. */
    const float most_ratio = 2.5F;
    float noises[2 * INTERFERENCE_REACH + 1];
    size_t count = 0;
    int near_misses = 0;
    for (size_t j = i > INTERFERENCE_REACH ? i - INTERFERENCE_REACH : 0;
         j <= i + INTERFERENCE_REACH && j < layout->count; j++) {
        noises[count++] = layout->frames[j].noise;
        near_misses += slot_is(&layout->frames[j].slot, SLOT_CLEAR) ? 0 : 1;
    }
    layout_sort(noises, count);
    return (struct surroundings){near_misses >= 2,
                                 noises[count - 1 - count / 4] > most_ratio * noises[count / 4]};
}

/* The costs are those of hiss. Interference that brings some bits to the brink can take others well
 * beyond it, where they look clear, so only a frame that fits all but perfectly is safe from it.
 * Where no check would show such an error, any noise is taken for interference. */
static void suspect_interference(struct layout *layout) {
    const size_t survey_lasts = INTERFERENCE_REACH / 2;
    bool has_short_bits = !frame_has_long_bits(&layout->format->frame);
    /* One pulse can change two short bits, but it takes two to get long ones past parity. */
    float ample_margin = has_short_bits || layout->format->frame.parity == PARITY_NONE
                             ? AMPLE_MARGIN
                             : 0.8F * AMPLE_MARGIN;
    struct surroundings around = {0};
    for (size_t i = 0, surveyed_until = 0; i < layout->count; i++) {
        const struct timed_frame *frame = &layout->frames[i];
        bool is_ample = soft_byte_margin(&frame->slot.byte) > ample_margin;
        if (timed_frame_snr(frame) > (is_ample ? CLEAN_SNR : UNTOUCHED_SNR) ||
            (is_ample && !has_short_bits))
            continue;
        if (i >= surveyed_until) {
            around = survey(layout, i + survey_lasts / 2);
            surveyed_until = i + survey_lasts;
        }
        bool is_at_risk =
            around.has_near_misses || (has_short_bits && timed_frame_snr(frame) < RISKY_SNR);
        if (is_ample ? around.has_near_misses && around.is_unsteady
                     : (is_at_risk && (around.is_unsteady || is_unchecked(layout->format))) ||
                           layout_is_below_neighbours(layout, i, OUTLYING_RATIO))
            layout->doubts[i].is_suspect = true;
    }
}

/* A burst of noise, or a join, seldom stops at the edge of a frame. */
static void suspect_beside_spoilt(struct layout *layout, size_t i) {
    if (!layout_is_disturbed(layout, i))
        return;
    layout->doubts[i].is_suspect = true;
    for (size_t j = i > 0 ? i - 1 : 1; j <= i + 1 && j < layout->count; j += 2)
        if (layout_is_below_neighbours(layout, j, OUTLYING_RATIO))
            layout->doubts[j].is_suspect = true;
}

void suspect_spoilt_frames(struct layout *layout) {
    const struct format *format = layout->format;
    suspect_interference(layout);
    if (!format_is_stream(format) && !frame_has_long_bits(&format->frame))
        suspect_clicks(layout);
    for (size_t i = 0; i < layout->count; i++) {
        suspect_noise_burst(layout, i);
        suspect_loud_noise(layout, i);
        suspect_beside_spoilt(layout, i);
        if (is_unchecked(format) && !frame_has_long_bits(&format->frame))
            suspect_close_call(layout, i);
        if (format_is_stream(format))
            suspect_lone_clicks(layout, i);
        /* Whatever left one bit a toss-up may have done more to another. */
        if (soft_byte_margin(&layout->frames[i].slot.byte) < TOSS_UP_MARGIN)
            layout_suspect(layout, i, ERASURE_POSSIBLE);
        /* A stream's framing may be a guess, and then so is a bit that parity settled. */
        if (format_is_stream(format) && !slot_is(&layout->frames[i].slot, SLOT_CLEAR))
            layout->doubts[i].is_suspect = true;
    }
}

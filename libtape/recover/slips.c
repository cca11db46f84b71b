#include "libtape/recover/slips.h"

#include "libtape/demod/segment.h"

#include <math.h>

void suspect_spread_slip(struct layout *layout, size_t last) {
    enum { MOST_FRAMES = 4 }; /* each takes up to a quarter of a bit */
    const struct cadence *cadence = &layout->cadence;
    float drift = 0;
    for (size_t i = last; i > 0 && i + MOST_FRAMES > last; i--) {
        float offset = layout->frames[i].gap_chips - cadence->usual_gap;
        if (fabsf(offset) >= cadence->tolerance)
            return;
        drift += offset;
        if (fabsf(drift) > 2 * cadence->tolerance) {
            for (size_t j = i - 1; j <= last; j++)
                if (layout_is_disturbed(layout, j))
                    layout_suspect(layout, j, ERASURE_SUSPECTED);
            return;
        }
    }
}

/* A frame of ordinary data stays out of step about 1 time in 4, so 8 leave 1 in 65,000. */
enum { FRAMES_TO_FALL_INTO_STEP = 8 };

/* A stream with no tone before it may have been joined in the middle of a frame. It then falls into
 * step within a few, at a gap that is not the usual one. */
static void suspect_false_start(struct layout *layout) {
    const struct cadence *cadence = &layout->cadence;
    if (layout->frames[0].follows_hole)
        layout_suspect(layout, 0, ERASURE_POSSIBLE);
    else if (layout->frames[0].follows_tone)
        return;
    for (size_t i = 1; i < layout->count && i <= FRAMES_TO_FALL_INTO_STEP; i++)
        if (fabsf(layout->frames[i].gap_chips - cadence->usual_gap) > 2 * cadence->tolerance)
            for (size_t j = 0; j < i; j++)
                layout_suspect(layout, j, ERASURE_POSSIBLE);
}

/* A stream may stop with no tone after it. But near the noise limit, it may as well have faded. */
static void suspect_false_end(struct layout *layout) {
    /* 6 dB above the ratios below which frames begin to be lost. */
    const float safe_snr = frame_has_long_bits(&layout->format->frame) ? 4.0F : 16.0F;
    const struct timed_frame *last = &layout->frames[layout->count - 1];
    bool marks_its_end = layout->format->layout.line_end != 0;
    if (!marks_its_end && !slot_is(&last->slot, SLOT_BEFORE_TONE) &&
        timed_frame_snr(last) < safe_snr)
        layout_suspect(layout, layout->count - 1, ERASURE_POSSIBLE);
}

void suspect_false_restart(struct layout *layout, size_t first) {
    const struct cadence *cadence = &layout->cadence;
    for (size_t i = first + 1; i < layout->count && i <= first + FRAMES_TO_FALL_INTO_STEP; i++) {
        float idle = layout->frames[i].gap_chips - cadence->usual_gap;
        if (idle > 2 * cadence->tolerance && idle < cadence->period &&
            layout_is_all_tone(layout, i))
            for (size_t j = first; j < i; j++)
                layout_suspect(layout, j, ERASURE_POSSIBLE);
    }
}

/* The bits of frame `i` at which another frame could really start: zeros after enough ones. */
static unsigned possible_starts(const struct layout *layout, size_t i) {
    const struct frame *frame = &layout->format->frame;
    if (layout_is_disturbed(layout, i))
        return ~0U;
    unsigned payload = frame_payload(frame, layout->frames[i].slot.byte.values[0]);
    unsigned bits = (~0U << frame_payload_bits(frame) | payload) << 1;
    unsigned starts = ~bits & bits << 1;
    /* The writer may have left fewer stop bits than the format has. */
    float two_stops = (float)(((int)frame_payload_bits(frame) + 3) * bit_chips(frame, 1));
    return layout->cadence.period > two_stops - layout->cadence.tolerance ? starts & bits << 2
                                                                          : starts;
}

void suspect_out_of_step(struct layout *layout, size_t i, int step) {
    enum { UNEVEN_FRAMES = 2 };
    /* Frames of unequal bits cannot stay out of step, as each has an odd half-cycle. */
    if (layout->cadence.is_regular && layout->cadence.spread > 0)
        return;
    unsigned starts = ~0U;
    for (int steps = 1; starts != 0 && i < layout->count; steps++, i += (size_t)step) {
        if (steps > UNEVEN_FRAMES && layout->doubts[i].was_walked[step > 0])
            return;
        layout->doubts[i].is_suspect = layout->doubts[i].was_walked[step > 0] = true;
        if (layout->cadence.is_regular || steps >= UNEVEN_FRAMES)
            starts &= possible_starts(layout, i);
    }
}

/* A spoilt frame may be the only sign of a slip: if the gaps are uneven anyway, or if the cut was
 * so near a whole number of frames that the gaps beside it are only a little off. */
static void suspect_unseen_slip(struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    if (!cadence->is_regular) {
        suspect_out_of_step(layout, i - 1, -1);
        suspect_out_of_step(layout, i + 1, 1);
        return;
    }
    for (size_t j = i > 0 ? i : 1; j <= i + 1 && j < layout->count; j++)
        if (fabsf(layout->frames[j].gap_chips - cadence->usual_gap) > cadence->tolerance / 2)
            layout->doubts[j - 1].is_suspect = layout->doubts[j].is_suspect = true;
}

/* A join spoils one frame, and adds less noise than there is signal. A burst adds more. */
bool may_hide_slip(const struct layout *layout, size_t i) {
    return i > 0 && i + 1 < layout->count && layout_is_disturbed(layout, i) &&
           layout->frames[i].noise < layout->frames[i - 1].signal &&
           !layout_is_disturbed(layout, i - 1) && !layout_is_disturbed(layout, i + 1) &&
           layout_is_all_tone(layout, i) && layout_is_all_tone(layout, i + 1);
}

/* Whether frames `first` to `first + count - 1` have the values of those just before them. */
static bool repeats_earlier(const struct layout *layout, size_t first, size_t count) {
    if (first < count || first + count > layout->count)
        return false;
    for (size_t i = first; i < first + count; i++)
        if (layout->frames[i].slot.byte.values[0] != layout->frames[i - count].slot.byte.values[0])
            return false;
    return true;
}

/* Filler repeats whether or not the recorder did, so it is no evidence. */
static bool repeats_once(const struct layout *layout, size_t first, size_t count) {
    for (size_t period = 1; period < count; period++)
        if (repeats_earlier(layout, first, period))
            return false;
    return repeats_earlier(layout, first, count) &&
           !repeats_earlier(layout, first - count, count) &&
           !repeats_earlier(layout, first + count, count);
}

/* A join was seen to leave short bits a ratio of up to 25 dB. The 12 dB for long bits is a
 * judgement: with no limit, frames of a faultless tape were taken for joins. */
static bool is_poor_fit(const struct layout *layout, size_t i, float ratio) {
    const float most_snr = frame_has_long_bits(&layout->format->frame) ? 16.0F : 320.0F;
    return timed_frame_snr(&layout->frames[i]) < most_snr && layout_is_noisier(layout, i, ratio);
}

/* Whether another frame nearby has half its noise, as under flutter or buzz. A join may reach into
 * the next frame, so that does not count. */
static bool has_rival(const struct layout *layout, size_t i) {
    for (size_t j = i > NEIGHBOURS ? i - NEIGHBOURS : 0; j <= i + NEIGHBOURS && j < layout->count;
         j++)
        if ((j + 1 < i || j > i + 1) && 2 * layout->frames[j].noise > layout->frames[i].noise)
            return true;
    return false;
}

/* A recorder that repeats about whole frames leaves only one poor fit, at the join, and the same
 * bytes twice. A stream has no length to show the spare ones. */
static void suspect_repeat(struct layout *layout, size_t join) {
    enum { MOST_FRAMES = 12 }; /* 100 ms at 1200 baud */
    if (!is_poor_fit(layout, join, OUTLYING_RATIO) || has_rival(layout, join))
        return;
    for (size_t count = 1; count <= MOST_FRAMES; count++)
        for (size_t first = join; first <= join + 1; first++)
            if (repeats_once(layout, first, count))
                for (size_t i = first; i < first + count; i++)
                    layout_suspect(layout, i, ERASURE_POSSIBLE);
}

/* Where a stream's gap is uneven anyway, a join shows only as a poor fit beside it. */
static void suspect_join(struct layout *layout, size_t i) {
    bool is_beside_uneven_gap = (i > 0 && !layout_has_usual_gap(layout, i)) ||
                                (i + 1 < layout->count && !layout_has_usual_gap(layout, i + 1));
    if (is_beside_uneven_gap && is_poor_fit(layout, i, DISTURBED_RATIO))
        layout_suspect(layout, i, ERASURE_POSSIBLE);
}

void suspect_unseen_slips(struct layout *layout) {
    for (size_t i = 0; i < layout->count; i++) {
        if (layout_is_disturbed(layout, i))
            suspect_unseen_slip(layout, i);
        if (format_is_stream(layout->format)) {
            suspect_repeat(layout, i);
            suspect_join(layout, i);
        }
    }
    if (format_is_stream(layout->format)) {
        suspect_false_start(layout);
        suspect_false_end(layout);
    }
}

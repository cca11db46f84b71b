#include "libtape/demod/leveller.h"

#include "libtape/dsp/dsp.h"

/* One cycle of the low tone: the shortest span whose power does not depend on the phase. */
enum { SPAN = 8 };

/* 6 dB. A smaller step leaves a frame that one gain fits well enough. */
#define LEVEL_CHANGE 4.0F

/* 10 dB. A dropout of a whole bit leaves a frame below this, whatever the gain. */
#define WELL_FITTED_SNR 10.0F

/* 5 dB, which is three times what hiss moves a frame's ratio by. Less is luck. */
#define BETTER_FIT 3.0F

static bool is_in_doubt(const struct segment *frame) {
    return frame->is_frame &&
           (!frame->is_sound || !frame->is_clear || frame->signal < WELL_FITTED_SNR * frame->noise);
}

bool leveller_may_help(const struct segments *segments) {
    for (int i = 1; i + 1 < segments->count; i++) {
        const struct segment *frame = &segments->items[i];
        if (!is_in_doubt(frame) || !(frame[-1].is_frame || frame[1].is_frame) ||
            !(frame[-1].is_sound || frame[1].is_sound))
            continue;
        float loudest = dsp_max(frame->signal, dsp_max(frame[-1].signal, frame[1].signal));
        float faintest = dsp_min(frame[-1].signal, frame[1].signal);
        /* Beyond 30 dB it is the end of the signal. */
        if (loudest > LEVEL_CHANGE * faintest && loudest < 1000 * faintest)
            return true;
    }
    return false;
}

/* Each sample is scaled by the fainter of the spans on its two sides, so that a loud side does not
 * drown a quiet one. What that overdoes on the loud side is clipped. */
void leveller_apply(struct chip_samples *chips) {
    const float highest = 1.6F; /* a little over the peak of a sine wave of unit power */
    float *values = chips->padded + 2 * CHIP_MARGIN;
    float *powers = chips->unfiltered + 2 * CHIP_MARGIN;
    int count = 2 * chips->count;
    for (int i = 1 - SPAN; i < count; i++) {
        int first = i < 0 ? 0 : i;
        powers[i] = dsp_dot(values + first, values + first, SPAN) / SPAN;
    }
    for (int i = 0; i < count; i++) {
        float power = dsp_min(powers[i], powers[i + 1 - SPAN]) + FAINTEST_SIGNAL;
        values[i] = dsp_clamp(values[i] / sqrtf(power), -highest, highest);
    }
}

void leveller_lend(const struct segments *levelled, struct segments *segments) {
    const struct segment *rival = levelled->items;
    const struct segment *end = rival + levelled->count;
    for (struct segment *frame = segments->items; frame < segments->items + segments->count;
         frame++) {
        while (rival < end && rival->start < frame->start)
            rival++;
        if (rival == end)
            return;
        if (!is_in_doubt(frame) || !rival->is_frame || is_in_doubt(rival) ||
            rival->start != frame->start || rival->end != frame->end ||
            rival->signal * frame->noise < BETTER_FIT * frame->signal * rival->noise ||
            (frame->is_disputed && rival->payload != frame->payload))
            continue;
        struct segment lent = *rival;
        lent.signal = frame->signal;
        lent.noise = frame->signal * rival->noise / rival->signal;
        *frame = lent;
    }
}

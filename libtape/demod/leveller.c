#include "libtape/demod/leveller.h"

#include "libtape/dsp/dsp.h"

/* One cycle of the low tone: the shortest span whose power does not depend on the phase. */
enum { SPAN = 8 };

/* 6 dB. A smaller step leaves a frame that one gain fits well enough. */
#define LEVEL_CHANGE 4.0F

/* Signal-to-noise ratios. Above 13 dB a frame's doubt is not due to noise; and a dropout of a whole
 * bit leaves it below 10 dB, whatever the gain. */
#define WELL_FITTED_SNR 20.0F
#define WHOLE_SNR 10.0F

/* 3 dB, which is twice what hiss moves a frame's ratio by. Less is luck. */
#define BETTER_FIT 2.0F

static float snr_of(const struct segment *segment) {
    return segment->signal / (segment->noise + FAINTEST_SIGNAL);
}

static bool is_in_doubt(const struct segment *segment, float least_snr) {
    return segment->is_frame &&
           (!segment->is_sound || !segment->is_clear || snr_of(segment) < least_snr);
}

bool leveller_may_help(const struct segments *segments) {
    for (int i = 1; i + 1 < segments->count; i++) {
        const struct segment *at = &segments->items[i];
        if (!is_in_doubt(at, WELL_FITTED_SNR) || !(at[-1].is_frame || at[1].is_frame) ||
            !(at[-1].is_sound || at[1].is_sound))
            continue;
        float loudest = dsp_max(at->signal, dsp_max(at[-1].signal, at[1].signal));
        float faintest = dsp_min(at->signal, dsp_min(at[-1].signal, at[1].signal));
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

static bool is_better_read(const struct segment *rival, const struct segment *segment) {
    if (rival->start != segment->start || rival->end != segment->end || !rival->is_frame ||
        is_in_doubt(rival, WHOLE_SNR) ||
        (segment->is_disputed && rival->payload != segment->payload))
        return false;
    return snr_of(rival) > BETTER_FIT * snr_of(segment) || snr_of(segment) > WELL_FITTED_SNR;
}

void leveller_lend(const struct segments *levelled, struct segments *segments) {
    const struct segment *rival = levelled->items;
    const struct segment *end = rival + levelled->count;
    for (struct segment *segment = segments->items; segment < segments->items + segments->count;
         segment++) {
        while (rival < end && rival->start < segment->start)
            rival++;
        if (rival < end && is_in_doubt(segment, WELL_FITTED_SNR) &&
            is_better_read(rival, segment)) {
            struct segment lent = *rival;
            lent.signal = segment->signal;
            lent.noise = segment->signal / snr_of(rival);
            *segment = lent;
        }
    }
}

#include "libtape/demod/tone_filters.h"

#include "libtape/dsp/dsp.h"

enum { PERIOD = 8 }; /* chips in which both tones, and a vector, come round */

/* Turns each chip's two samples back by a tone's phase there, and sums them over a bit. */
static inline void match(const float *values, int count, int bit_chips,
                         const float turns[2 * PERIOD], float *restrict sums) {
    for (int chip = 0; chip < count + CHIP_MARGIN - PERIOD; chip += PERIOD) {
        const float *x = values + 2 * chip;
        DSP_VECTOR_LOOP
        for (int i = 0; i < PERIOD; i++)
            sums[chip + i] = x[2 * i] * turns[2 * i] + x[2 * i + 1] * turns[2 * i + 1];
    }
    for (int span = 1; span < bit_chips; span *= 4) {
        for (int chip = 0; chip < count + bit_chips; chip += PERIOD) {
            octet a, b, c, d;
            memcpy(&a, sums + chip, sizeof a);
            memcpy(&b, sums + chip + span, sizeof b);
            memcpy(&c, sums + chip + 2 * span, sizeof c);
            memcpy(&d, sums + chip + 3 * span, sizeof d);
            a = (a + b) + (c + d);
            memcpy(sums + chip, &a, sizeof a);
        }
    }
}

DSP_WIDE static void match_tone(const float *values, int count, int bit_chips, int tone,
                                struct tone_filters *filters) {
    float cosines[2 * PERIOD], sines[2 * PERIOD];
    for (int i = 0; i < 2 * PERIOD; i++) {
        double angle = 2 * DSP_PI * (tone + 1) * (i % PERIOD) / PERIOD;
        cosines[i] = (float)(cos(angle) / bit_chips);
        sines[i] = (float)(-sin(angle) / bit_chips);
    }
    float *re = filters->re[tone], *im = filters->im[tone];
    match(values, count, bit_chips, cosines, re);
    match(values, count, bit_chips, sines, im);
    for (int chip = 0; chip < count + CHIP_MARGIN - PERIOD; chip++)
        filters->amplitude[tone][chip] = sqrtf(re[chip] * re[chip] + im[chip] * im[chip]);
}

void tone_filters_run(struct tone_filters *filters, const struct chip_samples *chips,
                      int bit_chips) {
    filters->values = chips_values(chips);
    filters->count = chips->count;
    filters->bit_chips = bit_chips;
    for (int tone = 0; tone < 2; tone++)
        match_tone(filters->values, chips->count, bit_chips, tone, filters);
}

#include "libtape/demod/tone_filters.h"

#include "libtape/dsp/dsp.h"

/* Turns each chip's two samples back by the tone's phase there, and sums them over a bit. */
static void match_tone(const float *values, int count, int bit_chips, int tone,
                       struct tone_filters *filters) {
    enum { PERIOD = 8 };
    float turns[2][PERIOD];
    for (int i = 0; i < PERIOD; i++) {
        double angle = 2 * DSP_PI * (tone + 1) * i / PERIOD;
        turns[0][i] = (float)(cos(angle) / bit_chips);
        turns[1][i] = (float)(-sin(angle) / bit_chips);
    }
    for (int part = 0; part < 2; part++) {
        float *sums = part == 0 ? filters->re[tone] : filters->im[tone];
        const float *turn = turns[part];
        quad first = {turn[0], turn[2], turn[4], turn[6]};
        quad second = {turn[1], turn[3], turn[5], turn[7]};
        for (int chip = 0; chip < count + CHIP_MARGIN - QUAD; chip += QUAD) {
            const float *x = values + 2 * chip;
            quad_store(sums + chip, (quad){x[0], x[2], x[4], x[6]} * first +
                                        (quad){x[1], x[3], x[5], x[7]} * second);
        }
        for (int span = 1; span < bit_chips; span *= 2)
            for (int chip = 0; chip < count; chip += QUAD)
                quad_store(sums + chip, quad_load(sums + chip) + quad_load(sums + chip + span));
    }
    for (int chip = 0; chip < count + CHIP_MARGIN - QUAD; chip += QUAD) {
        quad re = quad_load(filters->re[tone] + chip);
        quad im = quad_load(filters->im[tone] + chip);
        quad_store(filters->amplitude[tone] + chip, quad_sqrt(re * re + im * im));
    }
}

void tone_filters_run(struct tone_filters *filters, const struct chip_samples *chips,
                      int bit_chips) {
    filters->values = chips_values(chips);
    filters->count = chips->count;
    filters->bit_chips = bit_chips;
    for (int tone = 0; tone < 2; tone++)
        match_tone(filters->values, chips->count, bit_chips, tone, filters);
}

#include "libtape/demod/tone_phase.h"

#include "libtape/dsp/dsp.h"

enum {
    REACH = 9, /* bits on each side. More would average more hiss, but wow turns the phase */
    MOST_SLIP_CHIPS = 4, /* between frames that follow straight on, as in the trellis */
};

/* 16 dB. A bit this far above the noise has its highest lead without help. */
#define AMPLE_SNR 40.0F

/* The variance of phase, beyond that of the noise. The least (10 degrees) is kept in hand, and
 * above the most (40 degrees) a forecast is no help. */
#define LEAST_WANDER 0.03F
#define MOST_WANDER 0.5F

/* Turns each tone's output back to the phase that it would have in the first bit of its chain. */
static void unwind(struct tone_bits *bits, const struct tone_filters *filters,
                   const struct frame *frame, const struct segments *segments) {
    const double chips[2] = {frame->bits[0].longs * frame->long_seconds / frame->short_seconds,
                             frame->bits[1].shorts};
    double time = 0; /* chips */
    double flips = 0;
    int phase_group = 0;
    for (int i = 0; i < bits->count; i++) {
        struct tone_bit *bit = &bits->items[i];
        const struct segment *segment = &segments->items[bit->segment];
        if (i > 0 && bit->segment != bit[-1].segment) {
            const struct segment *before = &segments->items[bit[-1].segment];
            phase_group += before->is_frame && segment->is_frame &&
                                   segment->start - before->end <= MOST_SLIP_CHIPS
                               ? 0
                               : 1;
            time += frame->extra_shorts;
            flips += frame->extra_shorts;
        }
        bit->phase_group = phase_group;
        for (int tone = 0; tone < 2; tone++) {
            float angle = (float)(DSP_PI * fmod(time * (tone + 1) / 2 + flips, 2));
            bit->phasor[tone] = (filters->re[tone][bit->chip] + filters->im[tone][bit->chip] * I) *
                                (cosf(angle) + sinf(angle) * I) *
                                (2 * sqrtf(bit->signal[tone]) / bit->noise[tone]);
        }
        time += chips[bit->value];
    }
}

static float complex sum_neighbours(const struct tone_bits *bits, int centre, int tone) {
    float complex sum = 0;
    for (int i = centre > REACH ? centre - REACH : 0; i <= centre + REACH && i < bits->count; i++) {
        const struct tone_bit *bit = &bits->items[i];
        if (i != centre && bit->value == tone &&
            bit->phase_group == bits->items[centre].phase_group)
            sum += bit->phasor[tone] * (1 - fabsf((float)(i - centre)) / (REACH + 1));
    }
    return sum;
}

/* The end of the window cuts the last segment short, and the next window reads it again. */
static bool is_needed(const struct tone_bits *bits, int chips) {
    for (const struct tone_bit *bit = bits->items;
         bit < bits->items + bits->count && bit->chip < chips - CHIP_MARGIN; bit++)
        if (bit->signal[bit->value] < AMPLE_SNR * bit->noise[bit->value])
            return true;
    return false;
}

void tone_phase_predict(struct tone_bits *bits, const struct tone_filters *filters,
                        const struct frame *frame, const struct segments *segments) {
    if (!is_needed(bits, filters->count))
        return;
    unwind(bits, filters, frame, segments);
    for (int tone = 0; tone < 2; tone++) {
        float wander = 0;
        float count = DSP_TINY;
        for (int i = 0; i < bits->count; i++) {
            struct tone_bit *bit = &bits->items[i];
            bit->forecast[tone] = sum_neighbours(bits, i, tone);
            float own = cabsf(bit->phasor[tone]);
            float others = cabsf(bit->forecast[tone]);
            if (bit->value == tone && own > 4 && others > 4 &&
                segments->items[bit->segment].is_frame) {
                float cosine =
                    crealf(bit->phasor[tone] * conjf(bit->forecast[tone])) / (own * others);
                wander += 2 * (1 - cosine) - 1 / own - 1 / others;
                count++;
            }
        }
        wander = dsp_max(wander / count, 0) + LEAST_WANDER;
        for (int i = 0; i < bits->count; i++) {
            float complex *forecast = &bits->items[i].forecast[tone];
            *forecast *= wander < MOST_WANDER ? 1 / (1 + cabsf(*forecast) * wander) : 0;
        }
    }
}

#include "libtape/demod/long_bits.h"

#include "libtape/demod/tone_phase.h"
#include "libtape/dsp/dsp.h"

/* 26 dB. Beyond it, what one filter hears is mostly the other tone's leakage. */
#define STEEPEST_TILT 20.0F

/* While placing frames. Without a cap, a clean bit a chip out of place would outweigh the trellis's
 * costs for slips and losses. */
#define HIGHEST_BIT_SNR 25.0F

float long_bits_guess_tilt(const struct tone_filters *filters) {
    /* Weighting each power by itself finds a tone's level however seldom it sounds. */
    double levels[2];
    for (int tone = 0; tone < 2; tone++) {
        double sum = DSP_TINY;
        double squares = 0;
        for (int chip = 0; chip < filters->count; chip += QUAD) {
            double amplitude = filters->amplitude[tone][chip];
            sum += amplitude * amplitude;
            squares += amplitude * amplitude * amplitude * amplitude;
        }
        levels[tone] = squares / sum + DSP_TINY;
    }
    return dsp_clamp((float)sqrt(levels[1] / levels[0]), 1 / STEEPEST_TILT, STEEPEST_TILT);
}

/* The weaker tone shows the noise, and the two together the level. Both change slowly, so they
 * are found for one chip in four. */
static void measure_surroundings(struct long_bits *modem, float tilt) {
    const struct tone_filters *filters = modem->filters;
    int count = (filters->count + QUAD - 1) / QUAD;
    for (int i = 0; i < count; i++) {
        float low = filters->amplitude[0][i * QUAD] * tilt;
        float high = filters->amplitude[1][i * QUAD];
        modem->power[i] = low * low + high * high;
        modem->weaker[i] = dsp_min(low * low, high * high);
    }
    dsp_smooth(modem->power, modem->usual_power, count, 3 * filters->bit_chips / QUAD);
    dsp_smooth(modem->weaker, modem->nearby_weaker, count, 3 * filters->bit_chips / QUAD);
    dsp_smooth(modem->weaker, modem->usual_weaker, count, 10 * filters->bit_chips / QUAD);
}

DSP_WIDE static void score_bits(struct long_bits *modem, struct trellis *trellis, float tilt) {
    const struct tone_filters *filters = modem->filters;
    measure_surroundings(modem, tilt);
    for (int chip = 0; chip < filters->count; chip += QUAD) {
        /* In a fade, what leaks from the loud bits around is not noise. */
        float noise =
            dsp_min(modem->usual_weaker[chip / QUAD], 2 * modem->nearby_weaker[chip / QUAD]);
        float signal = dsp_max(modem->usual_power[chip / QUAD] - 2 * noise, 0);
        noise = dsp_max(noise, signal / HIGHEST_BIT_SNR) + DSP_TINY;
        float scale = 2 * sqrtf(signal) / noise;
        for (int tone = 0; tone < 2; tone++) {
            quad match =
                quad_load(filters->amplitude[tone] + chip) * (tone == 0 ? scale * tilt : scale);
            /* Close enough to the logarithm of the Bessel function I0 for placing frames. */
            quad_store(trellis->bit[0][tone] + chip,
                       quad_sqrt(match * match + 4) - 2 - signal / noise);
        }
    }
    int half = filters->bit_chips / 2;
    const float share = 1 / (float)filters->bit_chips;
    for (int chip = 0; chip < half; chip++)
        trellis->tone[0][chip] = trellis->bit[0][1][0] * share;
    for (int chip = half, count = filters->count; chip < count; chip++)
        trellis->tone[0][chip] = trellis->bit[0][1][chip - half] * share;
}

void long_bits_read(struct long_bits *modem, const struct tone_filters *filters,
                    struct trellis *trellis, const struct reading_task *task, float *tilt,
                    struct segments *segments) {
    modem->filters = filters;
    for (int pass = 0; pass < 2; pass++) {
        float assumed = *tilt;
        score_bits(modem, trellis, assumed);
        trellis_run(trellis, task, filters->count, segments);
        tone_bits_list(&modem->bits, filters, task->frame, segments);
        *tilt = dsp_clamp(tone_bits_tilt(&modem->bits, assumed), 1 / STEEPEST_TILT, STEEPEST_TILT);
        /* A guess within 2 dB placed the frames well enough. */
        if (fabsf(logf(*tilt / assumed)) < 0.2F)
            break;
    }
    tone_bits_measure(&modem->bits, *tilt);
    tone_phase_predict(&modem->bits, filters, task->frame, segments);
    tone_bits_weigh(&modem->bits, segments);
    for (int i = 0; i < modem->bits.count; i++) {
        const struct tone_bit *bit = &modem->bits.items[i];
        if (segments->items[bit->segment].is_frame) {
            trellis->bit[0][0][bit->chip] = bit->scores[0];
            trellis->bit[0][1][bit->chip] = bit->scores[1];
        }
    }
    for (int i = 0; i < segments->count; i++) {
        struct segment *segment = &segments->items[i];
        if (segment->is_frame) {
            const float *values = filters->values + 2 * segment->start;
            int count = 2 * (segment->end - segment->start) / DSP_DOT_STEP * DSP_DOT_STEP;
            float power = 2 * dsp_dot(values, values, count) / (float)count;
            segment->fit = dsp_min(segment->signal / (power + DSP_TINY), 1);
            trellis_read_frame(trellis, segment);
        }
    }
}

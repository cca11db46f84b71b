#include "libtape/demod/tone_bits.h"

#include "libtape/base/array.h"
#include "libtape/dsp/dsp.h"

/* Radii of smoothing, in bits. A narrower one follows faster, and is itself noisier. */
enum {
    LEVEL_RADIUS = 8,  /* about a frame, for fades */
    NOISE_RADIUS = 60, /* gives each tone's noise to within about 15% */
    BURST_RADIUS = 4,  /* for noise that comes and goes within a frame */
};

#define HIGHEST_SNR 400.0F /* 26 dB. Less noise than that is lost in the other tone's leakage */

/* Of one value over the other. Beyond it, a fault that is not hiss is the likelier. */
#define HIGHEST_LEAD 25.0F

/* Noise alone gives about 2, as the trellis picks the stronger tone and calls the other noise. A
 * segment must be well above that; a tone's mean over many bits need be less so. */
#define SOUND_POWER_OVER_NOISE 3.6F
#define FAINT_POWER_OVER_NOISE 2.8F

/* What it costs to suppose that one bit has faded by 0, 6, 12 or 18 dB, or to nothing, or has
 * jumped in phase. They are judgements, from 1 in 150 to 1 in 20,000. Lower costs would forgive
 * more damage, and waste some of every bit's lead in hiss. */
static const float fade_costs[] = {0, 7, 8, 9};
#define FULL_FADE_COST 10.0F
#define OUT_OF_PHASE_COST 5.0F

/* The share of 4 kHz that a filter of one chip passes. */
#define CHIP_BANDWIDTH ((float)CHIP_RATE_NOMINAL / 4000)

void tone_bits_list(struct tone_bits *bits, const struct tone_filters *filters,
                    const struct frame *frame, const struct segments *segments) {
    bits->count = 0;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        unsigned pattern = ~0U;
        if (segment->is_frame)
            pattern = (pattern << frame_payload_bits(frame) | segment->payload) << 1;
        for (int chip = segment->start;
             chip + filters->bit_chips <= segment->end && bits->count < MOST_TONE_BITS;
             chip += filters->bit_chips, pattern >>= 1) {
            bits->items[bits->count++] = (struct tone_bit){
                .chip = chip,
                .segment = i,
                .value = (int)(pattern & 1),
                .amplitude = {filters->amplitude[0][chip], filters->amplitude[1][chip]},
            };
        }
    }
}

static float power_of(const struct tone_bit *bit, int tone) {
    return bit->amplitude[tone] * bit->amplitude[tone];
}

float tone_bits_tilt(const struct tone_bits *bits, float fallback) {
    enum { FEWEST_CHANGES = 8 }; /* two frames of ordinary data */
    /* Only neighbours are compared, so that a change of level is not taken for tilt. */
    float sums[2] = {0};
    int changes = 0;
    for (int i = 1; i < bits->count; i++) {
        const struct tone_bit *bit = &bits->items[i];
        const struct tone_bit *before = bit - 1;
        if (bit->value != before->value && bit->segment == before->segment) {
            sums[bit->value] += power_of(bit, bit->value);
            sums[before->value] += power_of(before, before->value);
            changes++;
        }
    }
    return changes < FEWEST_CHANGES ? fallback : sqrtf((sums[1] + DSP_TINY) / (sums[0] + DSP_TINY));
}

/* Leaves in `mean_values` the weighted mean of the values around each bit. */
static void smooth_weighted(struct tone_bits *bits, int radius) {
    dsp_smooth(bits->values, bits->mean_values, bits->count, radius);
    dsp_smooth(bits->weights, bits->mean_weights, bits->count, radius);
    for (int i = 0; i < bits->count; i++)
        bits->mean_values[i] = dsp_max(bits->mean_values[i], 0) / (bits->mean_weights[i] + 1e-6F);
}

/* A tone's noise is heard in the bits where it is silent. In idle tone the high one never is, so
 * it borrows a little from the low one. */
static void measure_noise(struct tone_bits *bits) {
    for (int tone = 0; tone < 2; tone++) {
        for (int i = 0; i < bits->count; i++) {
            const struct tone_bit *bit = &bits->items[i];
            bits->weights[i] = bit->value != tone ? 1 : 0.02F;
            bits->values[i] = bits->weights[i] * power_of(bit, 1 - bit->value);
        }
        smooth_weighted(bits, NOISE_RADIUS);
        for (int i = 0; i < bits->count; i++)
            bits->items[i].noise[tone] = bits->mean_values[i] + DSP_TINY;
    }
    /* A burst of noise shows as more than chance would give in the few bits around. */
    for (int i = 0; i < bits->count; i++) {
        const struct tone_bit *bit = &bits->items[i];
        bits->values[i] = power_of(bit, 1 - bit->value) / bit->noise[1 - bit->value];
    }
    dsp_smooth(bits->values, bits->mean_values, bits->count, BURST_RADIUS);
    for (int i = 0; i < bits->count; i++) {
        float burst = dsp_max(1, dsp_max(bits->mean_values[i] / 1.5F, bits->values[i] / 5));
        bits->items[i].noise[0] *= burst;
        bits->items[i].noise[1] *= burst;
    }
}

/* Much that is not data has one of the tones. The trellis then supposes the other in the
 * silences. */
static void find_faint_tones(struct tone_bits *bits) {
    for (int tone = 0; tone < 2; tone++) {
        for (int i = 0; i < bits->count; i++) {
            const struct tone_bit *bit = &bits->items[i];
            bits->weights[i] = bit->value == tone ? 1 : 0;
            bits->values[i] = bits->weights[i] * dsp_min(power_of(bit, tone) / bit->noise[tone],
                                                         4 * SOUND_POWER_OVER_NOISE);
        }
        smooth_weighted(bits, NOISE_RADIUS);
        for (int i = 0; i < bits->count; i++)
            if (bits->items[i].value == tone)
                bits->items[i].is_faint = bits->mean_values[i] < FAINT_POWER_OVER_NOISE;
    }
}

static void measure_level(struct tone_bits *bits, float tilt) {
    const float gains[2] = {1 / (tilt * tilt), 1};
    for (int i = 0; i < bits->count; i++) {
        const struct tone_bit *bit = &bits->items[i];
        bits->weights[i] = gains[bit->value];
        bits->values[i] = power_of(bit, bit->value) - bit->noise[bit->value];
    }
    smooth_weighted(bits, LEVEL_RADIUS);
    for (int i = 0; i < bits->count; i++) {
        bits->items[i].signal[0] = bits->mean_values[i] * gains[0];
        bits->items[i].signal[1] = bits->mean_values[i];
    }
}

static float log_bessel_i0(float x) {
    if (x < 2.5F) {
        float quarter = x * x / 4;
        return logf(1 + quarter * (1 + quarter / 4 * (1 + quarter / 9)));
    }
    return x - 0.5F * logf((float)(2 * DSP_PI) * x) + 1 / (8 * x);
}

/* A bit may be weaker than those around it, or out of phase with them, so a tone is tried in
 * several ways. */
static float score_tone(const struct tone_bit *bit, int tone) {
    float noise = dsp_max(bit->noise[tone], bit->signal[tone] / HIGHEST_SNR);
    float match = 2 * sqrtf(bit->signal[tone]) * bit->amplitude[tone] / noise;
    float energy = bit->signal[tone] / noise;
    float best = -FULL_FADE_COST;
    float any_phase_cost = 0;
    if (bit->forecast[tone] != 0) {
        float complex heard = bit->phasor[tone] * (bit->noise[tone] / noise);
        best = dsp_max(best, log_bessel_i0(cabsf(bit->forecast[tone] + heard)) -
                                 log_bessel_i0(cabsf(bit->forecast[tone])) - energy);
        any_phase_cost = OUT_OF_PHASE_COST;
    }
    for (size_t i = 0; i < ARRAY_COUNT(fade_costs); i++) {
        float cost = energy + fade_costs[i] + (i == 0 ? any_phase_cost : 0);
        if (match - cost > best)
            best = dsp_max(best, log_bessel_i0(match) - cost);
        match /= 2;
        energy /= 4;
    }
    return best;
}

static void score(struct tone_bit *bit) {
    bit->scores[0] = 0;
    bit->scores[1] =
        dsp_clamp(score_tone(bit, 1) - score_tone(bit, 0), -HIGHEST_LEAD, HIGHEST_LEAD);
}

static void judge_segment(struct segment *segment, const struct tone_bit *first, int count) {
    float ratio = 0;
    int contradictions = 0;
    bool is_faint = false;
    for (const struct tone_bit *bit = first; bit < first + count; bit++) {
        float power = power_of(bit, bit->value);
        /* One loud bit must not carry the rest. */
        ratio += dsp_min(power / bit->noise[bit->value], 4 * SOUND_POWER_OVER_NOISE);
        /* Parity may overrule one bit, but a start or stop bit must be what it should. */
        bool is_framing = bit == first || bit == first + count - 1;
        float against = bit->scores[1 - bit->value] - bit->scores[bit->value];
        contradictions += (against > 3 ? 1 : 0) + (is_framing && against > 7 ? 1 : 0);
        is_faint = is_faint || bit->is_faint;
        segment->signal += dsp_max(power - bit->noise[bit->value], 0) / (float)count;
        segment->noise += power_of(bit, 1 - bit->value) / (float)count;
    }
    segment->is_sound = ratio > SOUND_POWER_OVER_NOISE * (float)count &&
                        contradictions <= count / 10 && !is_faint &&
                        segment->signal > FAINTEST_SIGNAL;
}

void tone_bits_measure(struct tone_bits *bits, float tilt) {
    measure_noise(bits);
    find_faint_tones(bits);
    measure_level(bits, tilt);
}

void tone_bits_weigh(struct tone_bits *bits, struct segments *segments) {
    for (int i = 0; i < bits->count; i++)
        score(&bits->items[i]);
    for (int first = 0, next = 0; first < bits->count; first = next) {
        struct segment *segment = &segments->items[bits->items[first].segment];
        while (next < bits->count && bits->items[next].segment == bits->items[first].segment)
            next++;
        judge_segment(segment, &bits->items[first], next - first);
        segment->noise *=
            (float)(segment->end - segment->start) / (float)(next - first) / CHIP_BANDWIDTH;
    }
}

#include "libtape/demod/chips.h"

#include "libtape/dsp/dsp.h"

#include <stdint.h>

enum { HIGH_PASS_SPAN = 8 }; /* one cycle of the low tone */

/* `step` is the window's samples in half a chip. It is rounded to 1%, so that the kernels seldom
 * change, and yet do not depend on what was sampled before. */
static void make_kernels(struct chip_samples *chips, double step) {
    step = exp(rint(log(step) / 0.01) * 0.01);
    if (step == chips->kernel_step)
        return;
    /* Five chips long: a longer kernel would cut off more sharply, and cost more for each sample.
     */
    int size = (int)ceil(10 * step / DSP_DOT_STEP) * DSP_DOT_STEP;
    size = size < 2 * DSP_DOT_STEP ? 2 * DSP_DOT_STEP : size;
    size = size > 2 * SAMPLER_REACH ? 2 * SAMPLER_REACH : size;
    /* Just under the Nyquist frequency of the chips, and of the window. */
    double cutoff = fmin(0.46 / step, 0.49);
    int before = size / 2 - 1;
    for (int phase = 0; phase < SAMPLER_PHASES; phase++)
        dsp_low_pass(chips->kernels + phase * size, size, before + (phase + 0.5) / SAMPLER_PHASES,
                     cutoff);
    chips->kernel_size = size;
    chips->kernel_step = step;
}

/* Samples are worked on so many at a time, which the fastest cache holds. */
enum { PIECE = 1024 };

static inline void sum_fours(const float *in, int count, float *restrict out) {
    for (int i = 0; i < count; i++)
        out[i] = (in[i] + in[i + 1]) + (in[i + 2] + in[i + 3]);
}

/* Subtracts a triangular mean. That leaves both tones as they are, and takes 44 dB off 50 Hz. The
 * triangle is two means of eight, and each of those is a sum of four and then one of two. */
static inline void remove_hum(const float *in, float *restrict out, int count) {
    enum { HALF = HIGH_PASS_SPAN / 2 };
    _Static_assert(HALF == 4, "the sums are of four");
    for (int first = 0; first < count; first += PIECE) {
        const int size = count - first < PIECE ? count - first : PIECE;
        float once[PIECE + 3 * HALF], twice[PIECE + 2 * HALF];
        sum_fours(in + first - (HIGH_PASS_SPAN - 1), size + 3 * HALF - 1, once);
        sum_fours(once, size + 2 * HALF, twice);
        for (int i = 0; i < size; i++) {
            float sum = twice[i] + 2 * twice[i + HALF] + twice[i + 2 * HALF];
            out[first + i] = in[first + i] - sum * (1.0F / (HIGH_PASS_SPAN * HIGH_PASS_SPAN));
        }
    }
}

/* Where each value of a piece starts in the window, and in the table of kernels. */
struct taps {
    uint32_t samples[PIECE], kernels[PIECE];
};

static inline void find_taps(const float *positions, int count, int size,
                             struct taps *restrict taps) {
    for (int i = 0; i < count; i++) {
        const uint32_t fine = (uint32_t)(int)(positions[i] * SAMPLER_PHASES);
        taps->samples[i] = fine / SAMPLER_PHASES;
        taps->kernels[i] = fine % SAMPLER_PHASES * (uint32_t)size;
    }
}

static inline quad sample_at(const struct chip_samples *chips, const float *first, int size,
                             const struct taps *taps, int index) {
    return dsp_dot_parts(first + taps->samples[index], chips->kernels + taps->kernels[index], size);
}

static inline void interpolate(const struct chip_samples *chips, const float *samples, int size,
                               float *out) {
    const float *first = samples - (size / 2 - 1);
    for (int done = 0; done < 2 * chips->count; done += PIECE) {
        const int count = 2 * chips->count - done < PIECE ? 2 * chips->count - done : PIECE;
        struct taps taps;
        find_taps(chips->positions + done, count, size, &taps);
        int i = 0;
        for (; i + QUAD <= count; i += QUAD) {
            quad_store(out + done + i, quad_sums(sample_at(chips, first, size, &taps, i),
                                                 sample_at(chips, first, size, &taps, i + 1),
                                                 sample_at(chips, first, size, &taps, i + 2),
                                                 sample_at(chips, first, size, &taps, i + 3)));
        }
        for (; i < count; i++)
            out[done + i] = quad_sum(sample_at(chips, first, size, &taps, i));
    }
}

DSP_WIDE void chips_sample(struct chip_samples *chips, const struct analysis_window *window) {
    int count = 2 * chips->count;
    float *unfiltered = chips->unfiltered + 2 * CHIP_MARGIN;
    float *values = chips->padded + 2 * CHIP_MARGIN;
    if (count > 0) {
        make_kernels(chips, (chips->positions[count - 1] - chips->positions[0]) / (count - 1.0));
        /* The loops unroll for a length that the compiler knows. These suit 44.1 and 48 kHz. */
        if (chips->kernel_size == 24)
            interpolate(chips, window->samples, 24, unfiltered);
        else if (chips->kernel_size == 32)
            interpolate(chips, window->samples, 32, unfiltered);
        else
            interpolate(chips, window->samples, chips->kernel_size, unfiltered);
        /* Holding the ends keeps a DC offset from becoming a step. */
        for (int i = 1; i <= HIGH_PASS_SPAN + QUAD; i++) {
            unfiltered[-i] = unfiltered[0];
            unfiltered[count - 1 + i] = unfiltered[count - 1];
        }
        remove_hum(unfiltered, values, count);
    }
    memset(values + count, 0, sizeof *values * 2 * CHIP_MARGIN);
}

DSP_WIDE void chips_sample_evenly(struct chip_samples *chips, const struct analysis_window *window,
                                  double chip_rate) {
    double step = window->rate / chip_rate / 2;
    chips->count = (int)fmin(window->count / step / 2, MOST_CHIPS);
    for (int i = 0, count = 2 * chips->count; i < count; i++)
        chips->positions[i] = (float)(i * step);
    chips_sample(chips, window);
}

int chips_find(const struct chip_samples *chips, double position) {
    int low = 0;
    int high = chips->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (chips->positions[2 * middle + 1] < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

float chips_position(const struct chip_samples *chips, int chip) {
    if (chip < chips->count)
        return chips->positions[2 * chip];
    const float *last = chips->positions + 2 * (chips->count - 1);
    return last[0] + 2 * (last[1] - last[0]) * (float)(chip - chips->count + 1);
}

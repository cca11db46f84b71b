#include "libtape/demod/equaliser.h"

#include "libtape/dsp/dsp.h"
#include "libtape/dsp/least_squares.h"

enum {
    CENTRE = EQUALISER_TAPS / 2,
    TURNS = 4,            /* of phase, in half a circle: the other half is the other polarity */
    MOST_EXAMPLES = 3000, /* about 100 for each tap, which leaves 1% of excess error */
    EXAMPLE_RUN = 37,     /* chips; a prime, so that runs do not keep step with bits or frames */
};

_Static_assert((int)EQUALISER_TAPS == (int)LEAST_SQUARES_MOST_INPUTS, "examples come in runs");

struct equaliser equaliser_guess(int index) {
    enum { STEPS = 32 };
    /* Powers of frequency: 8 dB more or less for each octave. */
    static const double slopes[EQUALISER_GUESSES / TURNS] = {0, 1.3, -1.3};
    double turn = DSP_PI * (index % TURNS) / TURNS;
    struct equaliser equaliser = {{0}};
    for (int step = 1; step < STEPS; step++) {
        /* In units of the high tone, whose crests the clock has put on the chips. */
        double frequency = 2.0 * step / STEPS;
        double gain = sin(DSP_PI * frequency / 2) *
                      pow(fmin(frequency, 1.2), slopes[index / TURNS]) *
                      (frequency < 0.6 ? 1 : dsp_hann((frequency - 0.6) / 1.0));
        double phase = (turn - DSP_PI / 2) * (1 - frequency);
        /* Each sample of a cosine follows from the two before. */
        double angle = DSP_PI / 2 * frequency;
        double factor = 2 * cos(angle);
        double before = cos(phase - angle * (CENTRE + 1));
        double wave = cos(phase - angle * CENTRE);
        for (int tap = 0; tap < EQUALISER_TAPS; tap++) {
            equaliser.taps[tap] += (float)(gain * wave) / STEPS;
            double next = factor * wave - before;
            before = wave;
            wave = next;
        }
    }
    return equaliser;
}

void equaliser_apply(const struct equaliser *equaliser, const float *values, int chips,
                     float *out) {
    dsp_filter(values - CENTRE, 2, equaliser->taps, EQUALISER_TAPS, out, chips);
}

void equaliser_normalise(struct equaliser *equaliser) {
    float size = sqrtf(dsp_dot(equaliser->taps, equaliser->taps, EQUALISER_TAPS) + DSP_TINY);
    for (int tap = 0; tap < EQUALISER_TAPS; tap++)
        equaliser->taps[tap] /= size;
}

void equaliser_learn(struct equaliser *equaliser, const float *values, int chips,
                     const float *wanted, const float *weights) {
    int examples = 0;
    for (int chip = 0; chip < chips; chip++)
        examples += weights[chip] > 0 ? 1 : 0;
    /* With fewer, it would fit the noise. */
    if (examples < 4 * EQUALISER_TAPS)
        return;
    struct least_squares fit = {.size = EQUALISER_TAPS};
    const int stride = EXAMPLE_RUN * (examples / MOST_EXAMPLES + 1);
    for (int run = 0; run < chips; run += stride) {
        const int end = run + EXAMPLE_RUN < chips ? run + EXAMPLE_RUN : chips;
        for (int first = run, next = run; first < end; first = ++next) {
            while (next < end && weights[next] > 0)
                next++;
            least_squares_add_run(&fit, values + 2 * first - CENTRE, 2, wanted + first,
                                  weights + first, next - first);
        }
    }
    least_squares_solve(&fit, equaliser->taps);
}

static float gain_at(const struct equaliser *equaliser, float samples_in_cycle) {
    float re = 0;
    float im = 0;
    for (int tap = 0; tap < EQUALISER_TAPS; tap++) {
        float angle = (float)(2 * DSP_PI) * (float)tap / samples_in_cycle;
        re += equaliser->taps[tap] * cosf(angle);
        im += equaliser->taps[tap] * sinf(angle);
    }
    return sqrtf(re * re + im * im) + DSP_TINY;
}

float equaliser_tilt(const struct equaliser *equaliser) {
    return gain_at(equaliser, 8) / gain_at(equaliser, 4);
}

#include "libtape/formats/turbo/beacon.h"

#include "libtape/dsp/dsp.h"
#include "libtape/formats/turbo/code.h"

#include <complex.h>
#include <math.h>

#define TURN (2 * M_PI)

/* The code's cycles are of 1.6 to 6 kHz. */
#define HUM_HZ 400.0
#define HISS_HZ 6000.0

/* The share of the power that must repeat. Noise stronger than that leaves nothing to read. */
#define LEAST_CORRELATION 0.35

/* Of the correlation at the period, at any shorter lag. A steady tone has 1 there. */
#define MOST_RIVAL 0.55

/* To the beacon as written. Lower admits a duller tape, and more notes of music. */
#define LEAST_LIKENESS 0.6

#define LEAST_REGULARITY 0.02 /* limits what a lost part of the band is boosted by */

enum {
    HARMONICS = 10,    /* up to 7 kHz */
    GLANCE_LAGS = 4,   /* the shortest piece in which three periods meet the next */
    COARSE_STEPS = 4,  /* of the period, in a sample: the strong harmonics keep their phase */
    FINE_STEPS = 24,   /* and here the tenth does */
    DELAY_STEPS = 128, /* in a period, so 13 in a cycle of that harmonic */
};

/* A periodic wave: the amplitude of each harmonic, the fundamental first. */
struct spectrum {
    double complex lines[HARMONICS];
    size_t count;
};

size_t beacon_piece_size(double rate) {
    return (size_t)(BEACON_PIECE_SECONDS * rate);
}

static double beacon_seconds(void) {
    return code_duration(&(const uint8_t){CODE_BEACON}, 1);
}

static double power(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static float correlate(const float *samples, size_t span, size_t lag) {
    return dsp_dot(samples, samples + lag, (int)span / DSP_DOT_STEP * DSP_DOT_STEP);
}

static size_t longest_lag(double rate) {
    return (size_t)(beacon_seconds() * rate / BEACON_SLOWEST) + 1;
}

/* The lag at which the samples repeat, or 0 if that is no beacon's. A beacon is unlike itself at
 * every shorter lag, and the tones of other formats are not. */
static size_t find_lag(const float *samples, size_t count, double rate) {
    size_t shortest = (size_t)(beacon_seconds() * rate / BEACON_FASTEST);
    size_t span = count - longest_lag(rate);
    float energy = correlate(samples, span, 0), last = energy, best = 0, rival = 0;
    size_t best_lag = 0;
    bool is_rising = false;
    for (size_t lag = 1; lag <= longest_lag(rate); lag++) {
        float value = correlate(samples, span, lag);
        /* Twice the period fits as well as the period does. */
        bool is_double =
            best > LEAST_CORRELATION * energy && best_lag >= shortest && lag >= 2 * best_lag - 1;
        if (is_rising && value < last && last > best && !is_double) {
            rival = best;
            best = last;
            best_lag = lag - 1;
        }
        if (lag < shortest && best > MOST_RIVAL * energy)
            return 0;
        is_rising = value > last;
        last = value;
    }
    bool is_clear = best > LEAST_CORRELATION * energy && rival < MOST_RIVAL * best;
    return is_clear && best_lag >= shortest ? best_lag : 0;
}

/* Filters the piece, and finds its lag. Most pieces are turned down at a glance. */
static size_t screen(float *piece, size_t count, double rate, struct filter_chain *equaliser) {
    size_t glance = GLANCE_LAGS * longest_lag(rate);
    filter_chain_start(equaliser, rate, HUM_HZ, HISS_HZ, piece[0]);
    filter_chain_pass_band(equaliser, piece, (int)glance);
    if (find_lag(piece, glance, rate) == 0)
        return 0;
    filter_chain_pass_band(equaliser, piece + glance, (int)(count - glance));
    return find_lag(piece, count, rate);
}

/* Goertzel's recurrence, with phases referred to the last sample. */
static struct spectrum measure(const float *piece, size_t count, double period) {
    struct spectrum spectrum = {.count = (size_t)fmin(HARMONICS, 0.48 * period)};
    double twice_cosine[HARMONICS], last[HARMONICS] = {0}, before[HARMONICS] = {0};
    for (size_t line = 0; line < HARMONICS; line++)
        twice_cosine[line] = 2 * cos(TURN * (double)(line + 1) / period);
    for (size_t i = 0; i < count; i++) {
        for (size_t line = 0; line < HARMONICS; line++) {
            double next = piece[i] + twice_cosine[line] * last[line] - before[line];
            before[line] = last[line];
            last[line] = next;
        }
    }
    for (size_t line = 0; line < spectrum.count; line++) {
        double complex turn = cexp(-I * TURN * (double)(line + 1) / period);
        spectrum.lines[line] = (last[line] - turn * before[line]) / (double)count;
    }
    return spectrum;
}

static double total_power(const struct spectrum *spectrum) {
    double sum = 0;
    for (size_t line = 0; line < spectrum->count; line++)
        sum += 2 * power(spectrum->lines[line]);
    return sum;
}

/* The strongest of the periods that are up to `steps` steps from `centre`. */
static double refine_period(const float *piece, size_t count, double centre, double step_size,
                            int steps) {
    double best = 0, best_period = centre;
    for (int step = -steps; step <= steps; step++) {
        double period = centre + step * step_size;
        struct spectrum spectrum = measure(piece, count, period);
        if (total_power(&spectrum) > best) {
            best = total_power(&spectrum);
            best_period = period;
        }
    }
    return best_period;
}

/* The beacon as it is written: a square wave, which is a sum of steps. */
static struct spectrum true_spectrum(size_t count) {
    struct spectrum spectrum = {.count = count};
    uint8_t kinds[CODE_MOST_CYCLES];
    size_t cycles = code_spell(CODE_BEACON, kinds);
    double phase = 0;
    for (size_t half = 0; half < 2 * cycles; half++) {
        for (size_t line = 0; line < count; line++) {
            double radians = TURN * (double)(line + 1);
            spectrum.lines[line] +=
                (half % 2 ? -2 : 2) * cexp(-I * radians * phase) / (I * radians);
        }
        phase += code_seconds(kinds[half / 2]) / 2 / beacon_seconds();
    }
    return spectrum;
}

/* Shifts `heard` in time to where it is most like `written`, whatever its polarity and phase, and
 * returns how like it then is, from 0 to 1. */
static double align(struct spectrum *heard, const struct spectrum *written) {
    double best = 0, best_radians = 0;
    for (int step = 0; step < DELAY_STEPS; step++) {
        double radians = TURN * step / DELAY_STEPS;
        double complex sum = 0;
        for (size_t line = 0; line < heard->count; line++) {
            sum += heard->lines[line] * conj(written->lines[line]) *
                   cexp(I * radians * (double)(line + 1));
        }
        if (cabs(sum) > best) {
            best = cabs(sum);
            best_radians = radians;
        }
    }
    for (size_t line = 0; line < heard->count; line++)
        heard->lines[line] *= cexp(I * best_radians * (double)(line + 1));
    return 2 * best / sqrt(total_power(heard) * total_power(written));
}

/* At each harmonic, the inverse of the channel, held back where there is more noise than signal.
 * A filter one period long has just that response there, and none at 0 Hz. */
static void design(const struct spectrum *channel, double regularity, double period,
                   struct filter_chain *equaliser) {
    double floor = regularity * total_power(channel) / (2 * (double)channel->count);
    int reach = (int)(period / 2);
    equaliser->tap_count = 2 * reach + 1;
    for (int tap = 0; tap < equaliser->tap_count; tap++) {
        double radians = TURN * ((double)reach - (double)tap) / period;
        double sum = 0;
        for (size_t line = 0; line < channel->count; line++) {
            double complex gain = channel->lines[line];
            sum +=
                creal(conj(gain) / (power(gain) + floor) * cexp(I * radians * (double)(line + 1)));
        }
        equaliser->taps[tap] = (float)(sum * (1 + cos(radians)) / period);
    }
}

bool beacon_find(float *piece, double rate, struct beacon *beacon) {
    size_t count = beacon_piece_size(rate);
    size_t lag = screen(piece, count, rate, &beacon->equaliser);
    if (lag < 2)
        return false;
    double period = refine_period(piece, count, (double)lag, 1.0 / COARSE_STEPS, COARSE_STEPS - 1);
    period = refine_period(piece, count, period, 1.0 / FINE_STEPS, FINE_STEPS / COARSE_STEPS / 2);
    struct spectrum heard = measure(piece, count, period);
    double share = total_power(&heard) * (double)count / correlate(piece, count, 0);
    struct spectrum written = true_spectrum(heard.count);
    if (!(share > LEAST_CORRELATION && align(&heard, &written) > LEAST_LIKENESS))
        return false;
    struct spectrum channel = heard;
    for (size_t line = 0; line < heard.count; line++)
        channel.lines[line] /= written.lines[line];
    design(&channel, fmax(LEAST_REGULARITY, (1 - share) / share / 2), period, &beacon->equaliser);
    beacon->speed = beacon_seconds() * rate / period;
    return true;
}

#include "libtape/demod/survey.h"

#include "libtape/dsp/dsp.h"
#include "libtape/dsp/fft.h"

#include <stdlib.h>

/* Under its Hann window, a slice hears about one bit at 300 baud. */
#define SLICE_SECONDS 0.0058

enum {
    SPAN = 2 * FFT_LANES, /* slices that are judged together: 0.19 s */
    MOST_SPANS = 32,      /* in a window, at the rate that makes them shortest */
    BINS = FFT_SIZE / 2,
};

#define SPEED_RATIO 1.12 /* SURVEY_SPEEDS such steps span the speeds that are sought */

/* All the tones that are sought, without hum. */
#define LOWEST_HZ 350.0
#define HIGHEST_HZ 6000.0

/* The correlation of the bands that is enough over one span, and over many. In hiss it scatters by
 * 0.2 over one, and by the square root less over more; the limit stays five times that away. Beats
 * in a held chord do not average out so, which sets the least. */
#define CHANCE_CORRELATION 1.1F
#define MOST_ASKED_CORRELATION 0.85F
#define LEAST_ASKED_CORRELATION 0.42F

/* A band whose amplitude changes by less than this share from slice to slice is not being keyed.
 * It may be a note with vibrato. */
#define LEAST_KEYING 0.12F

/* A leader keeps its pitch, its level within 3 dB, and a share of the power. At the noise limit of
 * short bits it has 0.8, which is enough by itself. At that of long bits it has 0.4, as one note of
 * a chord may: it must last longer, and then stands for only half of the sign that is needed. */
#define MOST_LEVEL_RATIO 2.0F
#define CLEAR_LEADER_SHARE 0.7F
#define FAINT_LEADER_SHARE 0.25F
#define FAINT_LEADER_SIGN 0.45F
enum { CLEAR_LEADER_SPANS = 2, FAINT_LEADER_SPANS = 4 };

/* Hiss seldom reaches this at any one speed. */
#define ALLOWED_SIGN 0.65F

struct band {
    int first, end; /* bins */
};

/* Narrow bands let the least noise in with long bits, and wide ones hold the spread of short. */
enum { NARROW, WIDE, WIDTHS };

struct speed_measures {
    struct band low[WIDTHS], high[WIDTHS];
    float opposition[WIDTHS][MOST_SPANS]; /* the correlation of the bands' changes, negated */
};

/* The strongest in a span, of those that could be a leader. */
struct tone {
    int bin;
    float power, share;
};

/* The power in each slice of a span, summed from LOWEST_HZ up to each bin. */
struct span_power {
    float below[BINS + 1][SPAN];
};

struct analyser {
    struct fft fft;
    int length; /* of a slice */
    float taper[FFT_SIZE];
    double bin_hz;
    struct band whole;
    int lowest_leader, tone_reach; /* bins */
};

static double speed_chip_rate(int speed) {
    return CHIP_RATE_LOWEST * pow(SPEED_RATIO, speed);
}

static struct band band_between(const struct analyser *analyser, double low_hz, double high_hz) {
    return (struct band){(int)fmin(rint(fmax(low_hz, LOWEST_HZ) / analyser->bin_hz + 0.5), BINS),
                         (int)fmin(rint(high_hz / analyser->bin_hz + 0.5), BINS)};
}

static void set_up(struct analyser *analyser, double rate, struct speed_measures *speeds) {
    fft_init(&analyser->fft);
    analyser->length = (int)fmin(rint(SLICE_SECONDS * rate), FFT_SIZE);
    for (int i = 0; i < analyser->length; i++)
        analyser->taper[i] = dsp_hann((2 * i + 1.0) / analyser->length - 1);
    analyser->bin_hz = rate / FFT_SIZE;
    analyser->whole = band_between(analyser, LOWEST_HZ, HIGHEST_HZ);
    /* The taper spreads a tone this far to each side. */
    const double spread = 0.7 * rate / analyser->length;
    analyser->tone_reach = (int)rint(rate / analyser->length / analyser->bin_hz);
    analyser->lowest_leader = (int)rint(CHIP_RATE_LOWEST / 2 / analyser->bin_hz);
    for (int speed = 0; speed < SURVEY_SPEEDS; speed++) {
        const double low = speed_chip_rate(speed) / 4, high = 2 * low;
        struct speed_measures *measures = &speeds[speed];
        measures->low[NARROW] = band_between(analyser, 0.92 * low - spread, 1.08 * low + spread);
        measures->high[NARROW] = band_between(analyser, 0.92 * high - spread, 1.08 * high + spread);
        /* A 0 of one cycle is at 1.33 of the low tone. */
        measures->low[WIDE] = band_between(analyser, 0.6 * low, 1.55 * low);
        measures->high[WIDE] = band_between(analyser, 1.75 * low, 2.8 * low);
    }
}

/* Two real slices share each complex transform, and are parted by its symmetry. */
static inline void analyse_span(const struct analyser *analyser, const float *samples,
                                struct span_power *power) {
    struct fft_batch batch;
    const int length = analyser->length;
    for (int i = 0; i < length; i++) {
        for (int lane = 0; lane < FFT_LANES; lane++) {
            batch.re[i][lane] = samples[lane * length + i] * analyser->taper[i];
            batch.im[i][lane] = samples[(FFT_LANES + lane) * length + i] * analyser->taper[i];
        }
    }
    for (int i = length; i < FFT_SIZE; i++)
        for (int lane = 0; lane < FFT_LANES; lane++)
            batch.re[i][lane] = batch.im[i][lane] = 0;
    fft_transform(&analyser->fft, &batch);
    memset(power->below[analyser->whole.first], 0, sizeof *power->below);
    for (int bin = analyser->whole.first; bin < BINS; bin++) {
        const int row = analyser->fft.rows[bin], mirror = analyser->fft.rows[FFT_SIZE - bin];
        for (int lane = 0; lane < FFT_LANES; lane++) {
            float first_re = batch.re[row][lane] + batch.re[mirror][lane];
            float first_im = batch.im[row][lane] - batch.im[mirror][lane];
            float second_re = batch.im[row][lane] + batch.im[mirror][lane];
            float second_im = batch.re[row][lane] - batch.re[mirror][lane];
            power->below[bin + 1][lane] =
                power->below[bin][lane] + (first_re * first_re + first_im * first_im);
            power->below[bin + 1][FFT_LANES + lane] =
                power->below[bin][FFT_LANES + lane] +
                (second_re * second_re + second_im * second_im);
        }
    }
}

/* Sets how the band's amplitude changes from each slice to the next, and returns its power. */
static inline float follow_band(const struct span_power *power, struct band band,
                                float changes[SPAN]) {
    float amplitudes[SPAN + 1];
    for (int i = 0; i < SPAN; i++)
        amplitudes[i] = sqrtf(dsp_max(power->below[band.end][i] - power->below[band.first][i], 0));
    amplitudes[SPAN] = amplitudes[SPAN - 1];
    for (int i = 0; i < SPAN; i++)
        changes[i] = amplitudes[i + 1] - amplitudes[i];
    return dsp_dot(amplitudes, amplitudes, SPAN);
}

static inline void add_neighbours(const float changes[SPAN], float sums[SPAN]) {
    sums[0] = changes[1];
    for (int i = 1; i < SPAN - 1; i++)
        sums[i] = changes[i - 1] + changes[i + 1];
    sums[SPAN - 1] = changes[SPAN - 2];
}

/* Two pairs of partials may beat at one rate and in opposite phase. A beat is a sine wave, so a
 * notch that is fitted to one band takes it out of both. Data has too wide a spectrum for that. */
static inline void remove_beat(float low[SPAN], float high[SPAN]) {
    float beside_low[SPAN], beside_high[SPAN];
    add_neighbours(low, beside_low);
    add_neighbours(high, beside_high);
    const float factor = dsp_dot(low, beside_low, SPAN) / (dsp_dot(low, low, SPAN) + DSP_TINY);
    for (int i = 0; i < SPAN; i++) {
        low[i] = beside_low[i] - factor * low[i];
        high[i] = beside_high[i] - factor * high[i];
    }
}

/* A tone that stops makes a click, so for a moment the bands do move against each other. Each half
 * of the span must therefore bring a part of the sum. */
static inline float lasting_opposition(const float low[SPAN], const float high[SPAN]) {
    const float least_part = 0.15F;
    const float first = -dsp_dot(low, high, SPAN / 2);
    const float second = -dsp_dot(low + SPAN / 2, high + SPAN / 2, SPAN / 2);
    return dsp_min(first + second, dsp_max(dsp_min(first, second), 0) / least_part);
}

static inline float size_of_changes(const float changes[SPAN], float band_power) {
    return sqrtf(dsp_dot(changes, changes, SPAN) + LEAST_KEYING * LEAST_KEYING * band_power);
}

static inline struct tone find_tone(const struct analyser *analyser,
                                    const struct span_power *power) {
    const struct band whole = analyser->whole;
    float below[BINS + 1] = {0};
    for (int bin = whole.first; bin <= whole.end; bin++) {
        quad sums = {0};
        for (int i = 0; i < SPAN; i += QUAD)
            sums += quad_load(power->below[bin] + i);
        below[bin] = quad_sum(sums);
    }
    struct tone tone = {0};
    for (int bin = analyser->lowest_leader; bin < whole.end; bin++) {
        int end =
            bin + analyser->tone_reach < whole.end ? bin + analyser->tone_reach + 1 : whole.end;
        float sum = below[end] - below[bin - analyser->tone_reach];
        if (sum > tone.power)
            tone = (struct tone){bin, sum, sum / below[whole.end]};
    }
    return tone;
}

DSP_WIDE static struct tone measure_span(const struct analyser *analyser, const float *samples,
                                         int span, struct speed_measures *speeds) {
    struct span_power power;
    analyse_span(analyser, samples, &power);
    float low[SPAN], high[SPAN];
    for (struct speed_measures *speed = speeds; speed < speeds + SURVEY_SPEEDS; speed++) {
        for (int width = 0; width < WIDTHS; width++) {
            float low_power = follow_band(&power, speed->low[width], low);
            float high_power = follow_band(&power, speed->high[width], high);
            remove_beat(low, high);
            speed->opposition[width][span] =
                lasting_opposition(low, high) /
                (size_of_changes(low, low_power) * size_of_changes(high, high_power) + DSP_TINY);
        }
    }
    return find_tone(analyser, &power);
}

/* Over any run of spans. Each counts alike however loud, so that a burst cannot hide data. */
static float sign_of_data(const float *opposition, int spans) {
    float sign = 0;
    for (int first = 0; first < spans; first++) {
        float sum = 0;
        for (int count = 1; first + count <= spans; count++) {
            sum += opposition[first + count - 1];
            float asked = dsp_clamp(CHANCE_CORRELATION / sqrtf((float)count),
                                    LEAST_ASKED_CORRELATION, MOST_ASKED_CORRELATION);
            sign = dsp_max(sign, sum / ((float)count * asked));
        }
    }
    return sign;
}

/* Of one that starts with the first of these tones. */
static float sign_of_leader(const struct analyser *analyser, const struct tone *tones, int spans) {
    float share = 1, weakest = INFINITY, strongest = 0;
    for (int count = 1; count <= spans && count <= FAINT_LEADER_SPANS; count++) {
        const struct tone *tone = &tones[count - 1];
        share = dsp_min(share, tone->share);
        weakest = dsp_min(weakest, tone->power);
        strongest = dsp_max(strongest, tone->power);
        if (abs(tone->bin - tones->bin) > analyser->tone_reach ||
            strongest > MOST_LEVEL_RATIO * weakest)
            break;
        if (count == CLEAR_LEADER_SPANS && share >= CLEAR_LEADER_SHARE)
            return 1;
        if (count == FAINT_LEADER_SPANS && share >= FAINT_LEADER_SHARE)
            return FAINT_LEADER_SIGN;
    }
    return 0;
}

static double place_of(double chip_rate) {
    return log(chip_rate / CHIP_RATE_LOWEST) / log(SPEED_RATIO);
}

void survey_take(struct survey *survey, const struct analysis_window *window, double first) {
    struct analyser analyser;
    struct speed_measures speeds[SURVEY_SPEEDS];
    set_up(&analyser, window->rate, speeds);
    const int start = (int)fmax(first, 0);
    const int span_samples = SPAN * analyser.length;
    struct tone tones[MOST_SPANS];
    int spans = 0;
    for (; spans < MOST_SPANS && start + (spans + 1) * span_samples <= window->count; spans++) {
        tones[spans] =
            measure_span(&analyser, window->samples + start + spans * span_samples, spans, speeds);
    }
    *survey = (struct survey){0};
    for (int span = 0; span < spans; span++) {
        double place = place_of(2 * fmax(tones[span].bin, 1) * analyser.bin_hz);
        float *sign = &survey->signs[(int)fmin(fmax(rint(place), 0), SURVEY_SPEEDS - 1)];
        *sign = dsp_max(*sign, sign_of_leader(&analyser, tones + span, spans - span));
    }
    for (int speed = 0; speed < SURVEY_SPEEDS; speed++) {
        survey->signs[speed] += dsp_max(sign_of_data(speeds[speed].opposition[NARROW], spans),
                                        sign_of_data(speeds[speed].opposition[WIDE], spans));
    }
}

bool survey_is_promising(const struct survey *survey) {
    return dsp_highest(survey->signs, SURVEY_SPEEDS) >= 1;
}

bool survey_allows(const struct survey *survey, double chip_rate) {
    const double place = place_of(chip_rate);
    for (int speed = 0; speed < SURVEY_SPEEDS; speed++)
        if (fabs(speed - place) <= 1.5 && survey->signs[speed] >= ALLOWED_SIGN)
            return true;
    return false;
}

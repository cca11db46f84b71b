#include "libtape/demod/clock_line.h"

#include "libtape/dsp/dsp.h"

/* A Hann window of six chips, turned by a quarter cycle each sample. */
static void square_high_tone(struct clock_lines *lines, const struct chip_samples *even) {
    for (int chip = 0; chip < even->count; chip += QUAD) {
        const float *x = chips_values(even) + 2 * chip;
        quad re = quad_evens(x) - 0.75F * (quad_evens(x - 2) + quad_evens(x + 2)) +
                  0.25F * (quad_evens(x - 4) + quad_evens(x + 4));
        quad im = 0.933F * (quad_odds(x - 2) - quad_odds(x)) -
                  0.5F * (quad_odds(x - 4) - quad_odds(x + 2)) +
                  0.067F * (quad_odds(x - 6) - quad_odds(x + 4));
        quad_store(lines->chip_re + chip + LINE_STEP, re * re - im * im);
        quad_store(lines->chip_im + chip + LINE_STEP, 2 * re * im);
    }
}

/* A Hann window of six bits, which evens out the data. The result is scaled to a
 * square, and to half the other line for equal tones, since its phase is the noisier. */
static void raise_low_tone(struct clock_lines *lines, const struct chip_samples *even) {
    enum { TAPS = 48, CENTRE = TAPS / 2 };
    float taps[2][TAPS];
    for (int i = 0; i < TAPS; i++) {
        float window = dsp_hann((double)(i - CENTRE) / CENTRE) * (4.24F / CENTRE);
        taps[0][i] = window * (float)cos(DSP_PI / 4 * (i - CENTRE));
        taps[1][i] = -window * (float)sin(DSP_PI / 4 * (i - CENTRE));
    }
    dsp_filter(chips_values(even) - CENTRE, 2, taps[0], TAPS, lines->chip_re + LINE_STEP,
               even->count);
    dsp_filter(chips_values(even) - CENTRE, 2, taps[1], TAPS, lines->chip_im + LINE_STEP,
               even->count);
    for (int chip = 0; chip < even->count; chip++) {
        float re = lines->chip_re[chip + LINE_STEP];
        float im = lines->chip_im[chip + LINE_STEP];
        float square_re = re * re - im * im;
        float square_im = 2 * re * im;
        float scale = 1 / (re * re + im * im + DSP_TINY);
        lines->chip_re[chip + LINE_STEP] = (square_re * square_re - square_im * square_im) * scale;
        lines->chip_im[chip + LINE_STEP] = 2 * square_re * square_im * scale;
    }
}

/* The triangle has a null where the square of the low tone falls. */
static void decimate(const float *by_chip, float *out, int count) {
    for (int m = 0; m < count; m++) {
        const float *x = by_chip + (m + 1) * LINE_STEP;
        out[m] = 4 * x[0] + 3 * (x[-1] + x[1]) + 2 * (x[-2] + x[2]) + x[-3] + x[3];
    }
}

DSP_WIDE void clock_lines_extract(struct clock_lines *lines, const struct chip_samples *even,
                                  bool with_low_tone) {
    int last = 2 * even->count - 1;
    lines->step = last > 0 ? even->positions[last] / (double)last * 2 * LINE_STEP : 0;
    lines->count = even->count / LINE_STEP;
    lines->line_count = with_low_tone ? 2 : 1;
    for (int i = 0; i < lines->line_count; i++) {
        if (i == 0)
            square_high_tone(lines, even);
        else
            raise_low_tone(lines, even);
        decimate(lines->chip_re, lines->items[i].re, lines->count);
        decimate(lines->chip_im, lines->items[i].im, lines->count);
    }
}

DSP_WIDE void clock_lines_retime(const struct clock_lines *lines, const double *phase,
                                 const float *old, struct chip_samples *chips) {
    double chip = lines->count > 0 ? ceil(phase[0]) : 0;
    int count = 0;
    for (int m = 0; m + 1 < lines->count; m++) {
        double from = m * LINE_STEP + phase[m];
        double to = (m + 1) * LINE_STEP + phase[m + 1];
        double start = old != NULL ? old[2 * LINE_STEP * m] : m * lines->step;
        double length = old != NULL ? old[2 * LINE_STEP * (m + 1)] - start : lines->step;
        double chip_samples = length / (to - from);
        /* Usually there are eight, which are placed at once. */
        if (chip + LINE_STEP - 0.5 < to && count + 2 * LINE_STEP <= 2 * MOST_CHIPS) {
            for (int i = 0; i < 2 * LINE_STEP; i++)
                chips->positions[count + i] =
                    (float)(start + (chip + 0.5 * i - from) * chip_samples);
            count += 2 * LINE_STEP;
            chip += LINE_STEP;
        }
        while (chip < to && count < 2 * MOST_CHIPS) {
            chips->positions[count++] = (float)(start + (chip - from) * chip_samples);
            chip += 0.5;
        }
    }
    chips->count = count / 2;
}

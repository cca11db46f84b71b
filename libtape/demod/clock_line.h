/* A signal that turns once for each chip that the tape gains on an even sampling.
 *
 * Whatever the data, and however a deck bends the phase, the square of the band around the high
 * tone has such a line. Where whole cycles of the low tone keep step with the chips, so does the
 * fourth power of the band around that: it holds the clock through runs of zeros and lost
 * treble. */
#pragma once

#include "libtape/demod/chips.h"

enum {
    LINE_STEP = 4, /* chips to a sample of a line */
    MOST_LINE_SAMPLES = MOST_CHIPS / LINE_STEP,
};

struct clock_line {
    float re[MOST_LINE_SAMPLES], im[MOST_LINE_SAMPLES];
};

struct clock_lines {
    int count;   /* of samples in each */
    double step; /* samples of the window between them */
    int line_count;
    struct clock_line items[2]; /* of the high tone, and perhaps of the low */
    float chip_re[MOST_CHIPS + LINE_STEP], chip_im[MOST_CHIPS + LINE_STEP];
};

void clock_lines_extract(struct clock_lines *lines, const struct chip_samples *even,
                         bool with_low_tone);

/* Sets the chips' positions from `phase`: the chips that the tape has gained, by each sample of the
 * lines, on the sampling that they came from. `old` holds the positions of that sampling, or is
 * NULL if it was even. */
void clock_lines_retime(const struct clock_lines *lines, const double *phase, const float *old,
                        struct chip_samples *chips);

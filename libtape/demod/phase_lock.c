#include "libtape/demod/phase_lock.h"

#include "libtape/dsp/dsp.h"

/* Radii of smoothing, in samples of a line, which has 1200 a second at true speed. */
enum {
    NARROWEST_RADIUS = 1, /* follows scrape flutter, of 100 Hz and more */
    WIDEST_RADIUS = 32,   /* shuts out the most hiss, and still follows wow */
    LEVEL_RADIUS = 32,    /* several frames, so that the data does not show in the level */
    JOINING_RADIUS = 8,   /* about two frames, so that both tones have sounded */
};

/* Takes the track's own turning out of the lines, and evens their level. */
static void straighten(struct phase_lock *lock, const struct clock_lines *lines) {
    for (int m = 0; m < lines->count; m++) {
        float power = 0;
        for (int i = 0; i < lines->line_count; i++) {
            power += lines->items[i].re[m] * lines->items[i].re[m] +
                     lines->items[i].im[m] * lines->items[i].im[m];
        }
        lock->spare[m] = sqrtf(power);
    }
    dsp_smooth(lock->spare, lock->level, lines->count, LEVEL_RADIUS);
    for (int m = 0; m < lines->count; m++) {
        float angle = (float)(2 * DSP_PI * (lock->phase[m] - floor(lock->phase[m])));
        float scale = 1 / (dsp_max(lock->level[m], lock->spare[m] / 3) + DSP_TINY);
        float cosine = cosf(angle) * scale;
        float sine = sinf(angle) * scale;
        for (int i = 0; i < lines->line_count; i++) {
            const struct clock_line *line = &lines->items[i];
            lock->straight[i].re[m] = line->re[m] * cosine + line->im[m] * sine;
            lock->straight[i].im[m] = line->im[m] * cosine - line->re[m] * sine;
        }
    }
}

static void smooth_triangle(struct phase_lock *lock, int line, int count, int radius) {
    dsp_smooth_twice(lock->straight[line].re, lock->spare, lock->smooth[line].re, count, radius);
    dsp_smooth_twice(lock->straight[line].im, lock->spare, lock->smooth[line].im, count, radius);
}

/* The best weight for a line is what is steady in it over the power of what is not. */
static float line_weight(const struct clock_line *line, const struct clock_line *smooth,
                         int count) {
    float steady = 0;
    float unsteady = DSP_TINY;
    for (int m = 0; m < count; m++) {
        float size =
            sqrtf(smooth->re[m] * smooth->re[m] + smooth->im[m] * smooth->im[m]) + DSP_TINY;
        float across = (line->im[m] * smooth->re[m] - line->re[m] * smooth->im[m]) / size;
        steady += size;
        unsteady += across * across;
    }
    return steady / unsteady;
}

/* The deck sets the angle between the two lines. This finds it, and adds the second to the first
 * as far as that angle holds steady. */
static void join_lines(struct phase_lock *lock, int count) {
    smooth_triangle(lock, 0, count, JOINING_RADIUS);
    smooth_triangle(lock, 1, count, JOINING_RADIUS);
    const struct clock_line *high = &lock->smooth[0];
    const struct clock_line *low = &lock->smooth[1];
    float turn_re = 0;
    float turn_im = 0;
    float size = DSP_TINY;
    for (int m = 0; m < count; m++) {
        float re = high->re[m] * low->re[m] + high->im[m] * low->im[m];
        float im = high->im[m] * low->re[m] - high->re[m] * low->im[m];
        turn_re += re;
        turn_im += im;
        size += sqrtf(re * re + im * im);
    }
    size *= line_weight(&lock->straight[0], high, count) /
            (line_weight(&lock->straight[1], low, count) + DSP_TINY);
    size += DSP_TINY;
    low = &lock->straight[1];
    for (int m = 0; m < count; m++) {
        lock->straight[0].re[m] += (low->re[m] * turn_re - low->im[m] * turn_im) / size;
        lock->straight[0].im[m] += (low->re[m] * turn_im + low->im[m] * turn_re) / size;
    }
}

/* Leave-one-out: how well each sample's phase is predicted by the others. It and its two
 * neighbours, which share its noise, are taken out of the triangle. */
DSP_WIDE static float foresight(const struct clock_line *line, const struct clock_line *smooth,
                                int count, int radius, float *restrict terms) {
    float width = (float)(2 * radius + 1);
    float own = 1 / width;
    float beside = (width - 1) / (width * width);
    for (int m = 1; m + 1 < count; m++) {
        float re = smooth->re[m] - own * line->re[m] - beside * (line->re[m - 1] + line->re[m + 1]);
        float im = smooth->im[m] - own * line->im[m] - beside * (line->im[m - 1] + line->im[m + 1]);
        terms[m] = (re * line->re[m] + im * line->im[m]) / sqrtf(re * re + im * im + DSP_TINY);
    }
    quad sums = {0};
    for (int m = 1; m + QUAD < count; m += QUAD)
        sums += quad_load(terms + m);
    return quad_sum(sums);
}

DSP_WIDE void phase_lock_refine(struct phase_lock *lock, const struct clock_lines *lines,
                                const double *rough) {
    int count = lines->count;
    for (int m = 0; m < count; m++)
        lock->phase[m] = rough != NULL ? rough[m] : 0;
    straighten(lock, lines);
    if (lines->line_count > 1)
        join_lines(lock, count);
    int chosen = WIDEST_RADIUS;
    float best = -INFINITY;
    for (int radius = NARROWEST_RADIUS; radius <= WIDEST_RADIUS; radius *= 2) {
        smooth_triangle(lock, 0, count, radius);
        float score = foresight(lock->straight, lock->smooth, count, radius, lock->spare);
        if (score > best) {
            best = score;
            chosen = radius;
        }
    }
    smooth_triangle(lock, 0, count, chosen);
    double turns = 0;
    for (int m = 0; m < count; m++) {
        double step = atan2f(lock->smooth->im[m], lock->smooth->re[m]) / (2 * DSP_PI) - turns;
        turns += step - floor(step + 0.5);
        lock->phase[m] += turns;
    }
}

#include "libtape/audio/edge.h"

#include <math.h>
#include <stdlib.h>

enum {
    PHASES = 256, /* places for an edge between two samples: 0.1 microseconds apart at 44.1 kHz */
    SINC_LOBES = 6,
    LANES = 4,
};

#define SHARP_HALF_WIDTH 1.25   /* samples: over one, so that an edge can lie between two */
#define GAUSSIAN_HALF_WIDTH 4.0 /* deviations; what is cut off is 84 dB down */

/* The filters' impulse responses, for x from -1 to 1. */

static double windowed_sinc(double x) {
    const double angle = M_PI * SINC_LOBES * x;
    const double blackman = 0.42 + 0.5 * cos(M_PI * x) + 0.08 * cos(2 * M_PI * x);
    return angle == 0 ? 1 : blackman * sin(angle) / angle;
}

static double raised_cosine(double x) {
    return 1 + cos(M_PI * x);
}

static double gaussian(double x) {
    return exp(-x * x * GAUSSIAN_HALF_WIDTH * GAUSSIAN_HALF_WIDTH / 2);
}

/* Integrates the impulse response into a step, and that into a bend. Each is stored less the sharp
 * one that it replaces. */
static bool init(struct edge *edge, double (*impulse)(double x), double half_width) {
    edge->reach = LANES / 2 * (size_t)ceil(half_width / (LANES / 2.0));
    const size_t taps = 2 * edge->reach;
    const size_t points = taps * PHASES;
    edge->steps = malloc((PHASES + 1) * taps * sizeof *edge->steps);
    edge->bends = malloc((PHASES + 1) * taps * sizeof *edge->bends);
    double *step = calloc(2 * (points + 1), sizeof *step);
    if (!edge->steps || !edge->bends || !step) {
        free(step);
        edge_free(edge);
        return false;
    }
    double *bend = step + points + 1;
    for (size_t i = 0; i < points; i++) {
        const double x = (((double)i + 0.5) / PHASES - (double)edge->reach) / half_width;
        step[i + 1] = step[i] + (fabs(x) < 1 ? impulse(x) : 0);
        bend[i + 1] = bend[i] + (step[i] + step[i + 1]) / (2 * PHASES);
    }
    for (size_t phase = 0; phase <= PHASES; phase++) {
        for (size_t tap = 0; tap < taps; tap++) {
            const size_t point = tap * PHASES + phase;
            const double since_edge = fmax((double)point / PHASES - (double)edge->reach, 0);
            edge->steps[phase * taps + tap] =
                (float)(step[point] / step[points] - (tap >= edge->reach));
            edge->bends[phase * taps + tap] = (float)(bend[point] / step[points] - since_edge);
        }
    }
    free(step);
    return true;
}

bool edge_init_band_limited(struct edge *edge, double cutoff) {
    return init(edge, windowed_sinc, SINC_LOBES / (2 * cutoff));
}

bool edge_init_sharp(struct edge *edge) {
    return init(edge, raised_cosine, SHARP_HALF_WIDTH);
}

bool edge_init_gaussian(struct edge *edge, double sigma) {
    return init(edge, gaussian, GAUSSIAN_HALF_WIDTH * sigma);
}

void edge_free(struct edge *edge) {
    free(edge->steps);
    free(edge->bends);
    *edge = (struct edge){0};
}

/* The fixed inner loop is what makes compilers use vector instructions. */
static void add_scaled(float *restrict to, const float *restrict from, size_t count, float scale) {
    for (size_t i = 0; i < count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++)
            to[i + lane] += scale * from[i + lane];
    }
}

static void correct(const struct edge *edge, const float *table, float *after, double lateness,
                    float scale) {
    const size_t taps = 2 * edge->reach;
    const size_t phase = (size_t)lrint(lateness * PHASES);
    add_scaled(after - edge->reach, table + phase * taps, taps, scale);
}

void edge_correct(const struct edge *edge, float *after, double lateness, float height) {
    correct(edge, edge->steps, after, lateness, height);
}

void edge_correct_bend(const struct edge *edge, float *after, double lateness, float change) {
    correct(edge, edge->bends, after, lateness, change);
}

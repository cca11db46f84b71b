#include "libtape/demod/edges.h"

#include "libtape/dsp/dsp.h"

/* Radii of smoothing, in chips. A narrower one follows faster, and is itself noisier. */
enum {
    LEVEL_RADIUS = 16,  /* about a frame, for fades */
    NOISE_RADIUS = 128, /* gives the noise to within 10% */
    BURST_RADIUS = 4,   /* two or three bits, for a click */
};

#define USUAL_EDGE_POWER 0.75F /* of data: a quarter of its chips have no edge */

/* Of a chip. The guess is near the noise limit, so that a blind reading is never too sure. The cap
 * keeps a small misfit on a clean tape from outweighing the trellis's cost of a loss. */
#define FIRST_GUESS_SNR 8.0F
#define HIGHEST_SNR 14.0F

DSP_WIDE void edges_score_bits(struct edges *edges, struct trellis *trellis,
                               const struct frame *frame) {
    float *match = edges->work[0];
    float *energy = edges->work[1];
    for (int chip = 0; chip < edges->count; chip++) {
        float level = edges->level[chip];
        float weight =
            level / (dsp_max(edges->noise[chip], level * level / HIGHEST_SNR) + DSP_TINY);
        match[chip] = weight * edges->heard[chip];
        energy[chip] = weight * level / 2;
    }
    memset(match + edges->count, 0, CHIP_MARGIN * sizeof *match);
    memset(energy + edges->count, 0, CHIP_MARGIN * sizeof *energy);
    for (int chip = 0; chip < edges->count; chip += QUAD) {
        quad_store(trellis->tone[0] + chip, quad_load(match + chip) - quad_load(energy + chip));
        quad_store(trellis->tone[1] + chip, -quad_load(match + chip) - quad_load(energy + chip));
        for (int value = 0; value < 2; value++) {
            struct bit_shape shape = frame->bits[value];
            quad matched = {0};
            quad spent = {0};
            for (int half = 0, at = chip; half < shape.shorts + shape.longs; half++) {
                matched += half % 2 == 0 ? quad_load(match + at) : -quad_load(match + at);
                spent += quad_load(energy + at);
                at += half < shape.shorts ? 1 : 2;
            }
            quad_store(trellis->bit[0][value] + chip, matched - spent);
            quad_store(trellis->bit[1][value] + chip, -matched - spent);
        }
    }
}

DSP_WIDE static void guess_level(struct edges *edges, float snr) {
    for (int chip = 0; chip < edges->count; chip++)
        edges->work[0][chip] = edges->heard[chip] * edges->heard[chip] / USUAL_EDGE_POWER;
    dsp_smooth(edges->work[0], edges->level, edges->count, LEVEL_RADIUS);
    for (int chip = 0; chip < edges->count; chip++) {
        edges->noise[chip] = edges->level[chip] / snr;
        edges->level[chip] = sqrtf(dsp_max(edges->level[chip], 0));
    }
}

void edges_guess_level(struct edges *edges) {
    guess_level(edges, FIRST_GUESS_SNR);
}

void edges_assume_clean(struct edges *edges) {
    guess_level(edges, HIGHEST_SNR);
}

static void draw_segment(const struct segment *segment, const struct frame *frame, float *wanted) {
    float edge = segment->polarity == 0 ? 1 : -1;
    int chip = segment->start;
    unsigned bits = segment->is_frame ? frame_payload_bits(frame) + 1 : 0;
    for (unsigned bit = 0; bit < bits; bit++) {
        struct bit_shape shape = frame->bits[segment->payload << 1 >> bit & 1];
        for (int half = 0; half < shape.shorts + shape.longs; half++) {
            wanted[chip] = edge;
            edge = -edge;
            chip += half < shape.shorts ? 1 : 2;
        }
    }
    for (; chip < segment->end; chip++) {
        wanted[chip] = edge;
        edge = -edge;
    }
}

void edges_draw_wanted(struct edges *edges, const struct frame *frame,
                       const struct segments *segments) {
    memset(edges->wanted, 0, (size_t)(edges->count + CHIP_MARGIN) * sizeof(float));
    for (int i = 0; i < segments->count; i++)
        draw_segment(&segments->items[i], frame, edges->wanted);
}

/* The likeliest mistake moves one edge by a chip, which errs by 1, -2, 1. Noise that alternates,
 * as equalised hiss does, meets that more strongly than its power suggests. */
static float noise_colour(const struct edges *edges, const float *errors) {
    double plain = DSP_TINY;
    double met = 0;
    for (int chip = 1; chip + 1 < edges->count; chip++) {
        float bend = errors[chip - 1] - 2 * errors[chip] + errors[chip + 1];
        float weight = edges->wanted[chip] == 0 && edges->wanted[chip - 1] == 0 ? 0 : 1;
        plain += weight * errors[chip] * errors[chip];
        met += weight * bend * bend / 6;
    }
    return dsp_max((float)(met / plain), 1);
}

DSP_WIDE void edges_measure_level(struct edges *edges) {
    float *products = edges->work[0];
    float *squares = edges->work[1];
    float *mean_squares = edges->work[2];
    for (int chip = 0; chip < edges->count; chip++) {
        products[chip] = edges->heard[chip] * edges->wanted[chip];
        squares[chip] = edges->wanted[chip] * edges->wanted[chip];
    }
    dsp_smooth(products, edges->level, edges->count, LEVEL_RADIUS);
    dsp_smooth(squares, mean_squares, edges->count, LEVEL_RADIUS);
    for (int chip = 0; chip < edges->count; chip++)
        edges->level[chip] = dsp_max(edges->level[chip], 0) / (mean_squares[chip] + 1e-3F);
}

DSP_WIDE void edges_measure_noise(struct edges *edges) {
    float *errors = edges->work[0];
    float *squares = edges->work[1];
    float *burst = edges->work[2];
    float *nearby = edges->work[3];
    for (int chip = 0; chip < edges->count; chip++) {
        errors[chip] = edges->heard[chip] - edges->level[chip] * edges->wanted[chip];
        squares[chip] = errors[chip] * errors[chip];
    }
    float colour = noise_colour(edges, errors);
    dsp_smooth(squares, edges->noise, edges->count, NOISE_RADIUS);
    dsp_smooth(squares, nearby, edges->count, LEVEL_RADIUS);
    dsp_smooth(squares, burst, edges->count, BURST_RADIUS);
    for (int chip = 0; chip < edges->count; chip++) {
        float signal = edges->level[chip] * edges->level[chip] * USUAL_EDGE_POWER;
        float fit = signal / (signal + nearby[chip] + DSP_TINY);
        float trust = dsp_clamp((fit - NOISE_FIT) / (SOUND_FIT - NOISE_FIT), 0.02F, 1);
        /* Noise from a louder neighbour is not this chip's. A burst's estimate is of only nine
         * chips, so it is discounted, or chance would often put it above the usual. */
        float usual = dsp_min(edges->noise[chip], 4 * nearby[chip]);
        edges->noise[chip] = dsp_max(usual, 0.6F * burst[chip]) * colour / trust;
    }
}

DSP_WIDE bool edges_are_clean(const struct edges *edges, const struct segments *segments) {
    const struct segment *first = segments->items, *end = first + segments->count;
    while (first < end && !first->is_frame)
        first++;
    if (first == end)
        return false;
    int noisy = 0;
    for (int chip = first->end; chip < edges->count - CHIP_MARGIN; chip++)
        noisy |= edges->noise[chip] * HIGHEST_SNR >= edges->level[chip] * edges->level[chip];
    return noisy == 0;
}

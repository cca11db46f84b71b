/* A window as the equaliser gives it, one value a chip, with what is known of its level and
 * noise. */
#pragma once

#include "libtape/demod/trellis.h"

/* The share of the power that the reading explains. The trellis can fit about 0.6 of pure noise. */
#define NOISE_FIT 0.62F
#define SOUND_FIT 0.78F

struct edges {
    const float *values; /* the equaliser's input, two a chip */
    int count;
    float heard[TRELLIS_CHIPS];  /* what the equaliser gives */
    float wanted[TRELLIS_CHIPS]; /* what the segments say that it should, at a level of 1 */
    float level[TRELLIS_CHIPS], noise[TRELLIS_CHIPS];
    float work[4][TRELLIS_CHIPS];
};

/* Sets the level and the noise from `heard` alone. */
void edges_guess_level(struct edges *edges);

/* The same, supposing that there is too little noise to matter. */
void edges_assume_clean(struct edges *edges);

void edges_draw_wanted(struct edges *edges, const struct frame *frame,
                       const struct segments *segments);

/* These two need `wanted`. The noise is that which the likeliest mistake would meet; it is raised
 * where the reading explains no more than it would of noise. */
void edges_measure_level(struct edges *edges);
void edges_measure_noise(struct edges *edges);

/* Whether the measured noise is that little, from the end of the first frame to near that of the
 * window. */
bool edges_are_clean(const struct edges *edges, const struct segments *segments);

/* Fills in the trellis's scores from the level and the noise. */
void edges_score_bits(struct edges *edges, struct trellis *trellis, const struct frame *frame);

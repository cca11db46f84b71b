/* The shape of one band-limited edge.
 *
 * A square wave sampled as it stands has each edge moved to the nearest sample. Adding this
 * correction around every edge puts it back at its true time, and removes what would alias.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct edge {
    size_t reach;         /* samples that are corrected on either side */
    float *steps, *bends; /* the corrections for a jump of 1, and for a change of slope of 1 */
};

/* An edge with nothing much above `cutoff`, which is a fraction of the sample rate. It rings a
 * little. All three return false when memory runs out. */
bool edge_init_band_limited(struct edge *edge, double cutoff);

/* The sharpest edge that still keeps its time between samples. It does not ring. */
bool edge_init_sharp(struct edge *edge);

/* An edge that never rings, smoothed by a Gaussian whose deviation is `sigma` samples. */
bool edge_init_gaussian(struct edge *edge, double sigma);

void edge_free(struct edge *edge);

/* Corrects for a step of `height` that came `lateness` (0 to 1) of a sample before `after[0]`.
 * It changes after[-reach] to after[reach - 1]. */
void edge_correct(const struct edge *edge, float *after, double lateness, float height);

/* The same for a corner, at which the slope grew by `change` a sample. */
void edge_correct_bend(const struct edge *edge, float *after, double lateness, float change);

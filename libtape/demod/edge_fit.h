/* How well a reading of short bits explains the edges that were heard. */
#pragma once

#include "libtape/demod/edges.h"

/* Sets each segment's fit, signal, noise and `is_sound`. Returns the reading's merit: the chips in
 * frames, each counted by how much better than noise it fits. */
float edge_fit_judge(const struct edges *edges, const struct frame *frame,
                     struct segments *segments);

/* The mean share of the frames' power that is not explained, once they have been judged. */
float edge_fit_misfit(const struct segments *segments);

/* Zero crossings of a wave that an off-centre comparator has squared up, as in a copying box or an
 * overdriven input. Every other half-cycle is widened, and the rest are narrowed to a few tenths of
 * a chip or to nothing. The usual filters would lose the narrow ones and make the wide ones sag
 * through zero. */
#pragma once

#include "libtape/demod/cycle_clock.h"

/* Whether the clock's crossings are of such a wave. `chip_samples` is the length of a chip. */
bool lopsided_is_extreme(const struct cycle_clock *clock, double chip_samples);

/* Finds them afresh, for bits of one cycle. Overwrites `chips`. */
void lopsided_find_crossings(struct cycle_clock *clock, struct chip_samples *chips,
                             const struct analysis_window *window, double chip_rate);

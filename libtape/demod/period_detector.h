/* The detector for bits that are one cycle each, told apart by their length. It times them as the
 * machine does, so it needs no equaliser and ignores distortion that leaves the crossings in place.
 * The trellis runs over crossings instead of chips; on that grid both bits are two steps long. */
#pragma once

#include "libtape/demod/cycle_clock.h"
#include "libtape/demod/trellis.h"

/* Returns the tilt: the amplitude of the high tone over the low. */
float period_detector_read(struct cycle_clock *clock, struct trellis *trellis,
                           const struct reading_task *task, float first, struct segments *segments);

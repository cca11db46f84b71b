/* A second opinion on bits of one long cycle or two short ones, which asks only whether the low
 * tone is on. It needs more signal than the equaliser does, but no high tone,
 * so it reads tapes whose phase jumps about, or whose treble a crooked head has cancelled. */
#pragma once

#include "libtape/demod/tone_filters.h"
#include "libtape/demod/trellis.h"
#include "libtape/dsp/dsp.h"

struct ook_detector {
    float squares[TRELLIS_CHIPS], fourths[TRELLIS_CHIPS];
    float level[2][TRELLIS_CHIPS]; /* of each tone when it is on */
    float leaks[QUAD];             /* into a 1, from the bit before and the bit after */
    float most_high_in_zero;       /* as a share of the low tone's level */
    bool has_long_bits;
    float spare[TRELLIS_CHIPS];
};

/* Returns the tilt: the amplitude of the high tone over the low. */
float ook_detector_read(struct ook_detector *modem, const struct tone_filters *filters,
                        struct trellis *trellis, const struct reading_task *task,
                        struct segments *segments);

/* Everything that listens to one channel of a recording: the shared receiver, and the listeners of
 * formats with a code of their own. What they hear goes to the piles. */
#pragma once

#include "libtape/recover/block_store.h"
#include "libtape/recover/frame_assembler.h"

enum { MOST_FORMATS = 16 };

/* What the lanes of a decoder share. */
struct lane_common {
    const struct format *framed[MOST_FORMATS];
    const struct format *listened[MOST_FORMATS];
    size_t framed_count, listened_count;
    struct demodulator *demodulator;
    struct piles piles;
    size_t arrivals; /* counts what has been added to them */

    bool keeps_trace;
    struct trace_point *trace;
    size_t trace_count, trace_capacity;

    struct tape_error error; /* why a call returned false or NULL */
};

struct lane;

/* `origin` is where the first sample will be. The lane must be freed, finished or not. */
struct lane *lane_new(struct lane_common *common, double rate, struct tape_place origin,
                      double seconds);
void lane_free(struct lane *lane);

/* Takes a block of the front end's size, of which only the last may have fewer real samples. */
bool lane_feed(struct lane *lane, const float *block, size_t real_count);
bool lane_finish(struct lane *lane);

/* Every block that starts before this time has reached the piles. */
double lane_settled_seconds(const struct lane *lane);

struct channel_levels lane_levels(const struct lane *lane);

/* Follows one turbo tape from its beacon on: finds the index, gathers pages until it has them all
 * or the time for them has passed, and reports the program. */
#pragma once

#include "libtape/formats/turbo/slicer.h"
#include "libtape/formats/turbo/take.h"

enum follower_state {
    FOLLOWER_IDLE,
    FOLLOWER_SEEKING, /* the index */
    FOLLOWER_WAITING, /* for the pause to end */
    FOLLOWER_TAKING,  /* pages */
};

/* All zeros but `found` and `context` is an idle one, which holds no memory. */
struct follower {
    listener_found *found;
    void *context;

    enum follower_state state;
    struct slicer slicer;
    double seconds; /* in the recording, after the last sample */
    double first_beacon_seconds, last_beacon_seconds;
    double last_sign_seconds; /* of a beacon or an index, in the cycles */
    bool has_paused;          /* it went idle while seeking, and the same take may yet resume */

    struct bytes kinds; /* of the cycles heard */
    size_t cycle;       /* the next at which an index or a page may start */
    double wait, left;  /* tape seconds from that cycle to the first block, and to giving up */

    struct take take;
};

/* For one that is idle or still seeking. `seconds` is the time of the next sample. */
void follower_start(struct follower *follower, double rate, double seconds,
                    const struct beacon *beacon);

/* These return false when memory runs out. Stopping reports what there is, and leaves it idle. */
bool follower_feed(struct follower *follower, const float *samples, size_t count);
bool follower_stop(struct follower *follower);

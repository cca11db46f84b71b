/* Follows one channel of a recording from end to end, a few seconds at a time: it searches until
 * it finds data, then reads on until a leader or a loss, and then searches again. What it hears
 * goes to a sink, in order of time. */
#pragma once

#include "libtape/demod/read_ahead.h"
#include "libtape/demod/search.h"
#include "libtape/dsp/conditioner.h"

/* Unbroken tone that is this long parts one block from the next. XBUG's pause is 255. */
enum { LEADER_CHIPS = 700 };

struct channel_event {
    const struct format *format;
    const struct segment *segment;
    double start_seconds, end_seconds, chip_seconds;
    unsigned lock_number; /* polarities can be compared while it stays the same */
    float tilt;
};

/* Returns false to stop everything. */
typedef bool channel_sink(void *context, const struct channel_event *event);

struct channel_setup {
    double start_seconds;
    struct format_list formats;
    struct demodulator_pool *pool;
    const struct parallel *parallel; /* may be NULL */
    channel_sink *sink;
    void *context;
};

struct channel {
    struct channel_setup setup;
    double rate;
    double settled_seconds; /* all before this has gone to the sink */

    struct tuning tuning;
    bool is_locked;
    bool follows_on;
    unsigned lock_number;
    double first_frame_seconds; /* of this lock, as the search found it */
    double rival_seconds;       /* where the search found another format; may be infinite */
    double heard_seconds;       /* where the last segment that was passed on ended */
    int tone_chips;             /* since the last frame; negative before the first */
    struct read_ahead ahead;

    /* The samples that are still needed are `count` from `first` on. Meanwhile the conditioner
     * fills the spare buffer, leaving room before its output for those that will be left. */
    float *buffer, *spare;
    int first, count;
    double buffer_seconds; /* of the first */
    int64_t buffer_sample; /* its number in the conditioner's output */
    struct cuts cuts;      /* beyond the last window */
    double cut_seconds;    /* in those before, that the time has yet to catch up with */
};

/* For one that is all zero. Returns false when memory runs out. */
bool channel_init(struct channel *channel, const struct channel_setup *setup,
                  struct conditioner *conditioner);
void channel_free(struct channel *channel);

/* Empties the conditioner. Advance before taking from it again. */
void channel_take(struct channel *channel, struct conditioner *conditioner);

/* Reads as far as whole windows go, or to the end. Both return false if the sink did, or when
 * memory runs out. */
bool channel_advance(struct channel *channel);
bool channel_finish(struct channel *channel);

/* Follows one channel of a recording from end to end, a few seconds at a time: it searches until
 * it finds data, then reads on until a leader or a loss, and then searches again. What it hears
 * goes to a sink, in order of time. */
#pragma once

#include "libtape/demod/search.h"
#include "libtape/dsp/underrun.h"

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
    double rate;
    double start_seconds;
    struct format_list formats;
    struct demodulator *demodulator;
    channel_sink *sink;
    void *context;
};

enum { CHANNEL_BUFFER_SAMPLES = 4 * FRONT_END_HIGHEST_RATE };

struct channel {
    struct channel_setup setup;
    struct underrun_filter underruns;
    struct front_end front_end;
    double settled_seconds; /* all before this has gone to the sink */

    struct tuning tuning;
    bool is_locked;
    bool follows_on;
    unsigned lock_number;
    double first_frame_seconds; /* of this lock, as the search found it */
    double rival_seconds;       /* where the search found another format; may be infinite */
    double heard_seconds;       /* where the last segment that was passed on ended */
    int tone_chips;             /* since the last frame; negative before the first */

    double buffer_seconds; /* of its first sample */
    int buffer_count;
    float buffer[CHANNEL_BUFFER_SAMPLES];
};

void channel_init(struct channel *channel, const struct channel_setup *setup);

/* Takes front_end.block_size samples. Both return false if the sink did. */
bool channel_feed(struct channel *channel, const float *block);
bool channel_finish(struct channel *channel);

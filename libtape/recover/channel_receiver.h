/* Everything that listens to one channel of a recording: the demodulators, the listeners of formats
 * with a code of their own, and the data detector. What they hear goes to the block store. */
#pragma once

#include "libtape/recover/block_store.h"
#include "libtape/recover/frame_assembler.h"

enum { MOST_FORMATS = 32 };

/* What the channel receivers of a decoder share. */
struct receiver_common {
    const struct format *framed[MOST_FORMATS];
    const struct format *listened[MOST_FORMATS];
    size_t framed_count, listened_count;
    size_t searched_count; /* the demodulator leaves the rest of `framed`, the guests, alone */
    struct demodulator *demodulator;
    struct block_store store;
    size_t arrivals; /* counts additions to the store, so that a caller can tell it has changed */

    bool keeps_trace;
    struct trace_point *trace;
    size_t trace_count, trace_capacity;

    struct tape_error error; /* why a call returned false or NULL */
};

struct channel_receiver;

/* `origin` is where the first sample will be. The result must be freed, finished or not. */
struct channel_receiver *channel_receiver_new(struct receiver_common *common, double rate,
                                              struct tape_place origin, double seconds);
void channel_receiver_free(struct channel_receiver *receiver);

/* Takes a block of the front end's size, of which only the last may have fewer real samples. */
bool channel_receiver_feed(struct channel_receiver *receiver, const float *block,
                           size_t real_count);
bool channel_receiver_finish(struct channel_receiver *receiver);

/* Every block that starts before this time has reached the block store. */
double channel_receiver_settled_seconds(const struct channel_receiver *receiver);

struct channel_levels channel_receiver_levels(const struct channel_receiver *receiver);

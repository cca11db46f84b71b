/* Takes one recording through a receiver for each channel, a batch of samples at a time. The stages
 * of all the channels run at once, beside the reading of the next batch. A batch's size does not
 * depend on the number of workers, so neither does what arrives, or its order. */
#pragma once

#include "libtape/recover/channel_receiver.h"
#include "libtape/recover/decoder.h"
#include "libtape/recover/sample_batch.h"

/* Is told, after each round, that every block which starts before this time has arrived. Returns
 * false to stop. */
typedef bool round_sink(void *context, double settled_seconds);

struct recording_setup {
    struct receiver_common *common;
    uint16_t number;
    double rate;
    unsigned channels;
    bool is_live; /* its batches are short, so that a file arrives soon after it ends */
    struct arrivals *arrivals;
    round_sink *sink; /* may be NULL */
    void *context;
};

struct recording_receiver {
    struct recording_setup setup;
    double rate; /* with the repeats */
    size_t block_size;
    uint64_t frames_done;
    struct sample_batch batch, next_batch;

    /* A channel has none while it only repeats the first. */
    struct channel_receiver *receivers[RECOVERED_MOST_CHANNELS];
};

/* The result must be freed, finished or not. */
struct recording_receiver recording_receiver_start(const struct recording_setup *setup);
void recording_receiver_free(struct recording_receiver *receiver);

/* These return false when memory runs out, or if the sink did. */
bool recording_receiver_feed(struct recording_receiver *receiver, const float *samples,
                             size_t frames);
bool recording_receiver_feed_from(struct recording_receiver *receiver, decoder_reader *read,
                                  void *context);

/* Adds to the recording's length, and sets its levels. */
bool recording_receiver_finish(struct recording_receiver *receiver,
                               struct recovered_recording *recording);

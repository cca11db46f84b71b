/* Gathers what one channel hears into passages, and measures the signal of each. */
#pragma once

#include "libtape/recover/frame_run.h"
#include "libtape/recover/quality_sums.h"

/* Takes over the passage's slots, even if it fails. */
typedef bool passage_sink(void *context, struct passage *passage,
                          const struct signal_quality *quality);

/* Set the first three members, and the rest to zero. */
struct gatherer {
    struct tape_place origin;
    passage_sink *sink;
    void *context;

    struct passage passage;
    struct quality_sums sums;
    bool has_paused, began_in_tone;
    struct {
        double end_seconds, chip_seconds;
        double idle_chips; /* before it */
        int polarity;      /* that the next frame should have */
        unsigned lock_number;
    } last_frame;
    struct {
        double start_seconds, end_seconds;
        int chips;
        float signal;
    } tone; /* since the last frame */
};

/* These return false when memory runs out or the sink fails. */
bool gatherer_hear(struct gatherer *gatherer, const struct channel_event *event);

/* Nothing more will be heard before this time; INFINITY at the end of the recording. */
bool gatherer_advance(struct gatherer *gatherer, double seconds);

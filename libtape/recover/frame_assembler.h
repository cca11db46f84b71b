/* Gathers what one channel hears into runs, and measures the signal of each. */
#pragma once

#include "libtape/recover/frame_run.h"
#include "libtape/recover/quality_sums.h"

/* Takes over the run's slots, even if it fails. */
typedef bool frame_run_sink(void *context, struct frame_run *frame_run,
                            const struct signal_quality *quality);

/* Set the first three members, and the rest to zero. */
struct frame_assembler {
    struct tape_place origin;
    frame_run_sink *sink;
    void *context;

    struct frame_run frame_run;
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
bool frame_assembler_hear(struct frame_assembler *assembler, const struct channel_event *event);

/* Nothing more will be heard before this time; INFINITY at the end of the recording. */
bool frame_assembler_advance(struct frame_assembler *assembler, double seconds);

/* Collects the frames that one channel hears into runs. A run ends at a leader, a long loss of
 * signal, or a change of format. */
#pragma once

#include "libtape/recover/identify.h"
#include "libtape/recover/quality_sums.h"

/* Frames that are not yet laid out. */
struct open_run {
    const struct format *format;
    struct timed_frame *frames;
    size_t count, capacity;
    double chips; /* that it spans */
    struct quality_sums sums;
};

/* Set the first five members, and the rest to zero. */
struct frame_assembler {
    struct tape_place origin;
    frame_run_sink *sink;
    void *context;
    bool finds_streams;           /* runs that prove to be of no known format become raw streams */
    struct identifier identifier; /* is offered each run first */

    struct open_run run;
    struct open_run stream; /* such runs, joined for as long as their carrier lasts */

    struct {
        double end_seconds, chip_seconds;
        int polarity;
        unsigned lock_number;
    } last_frame;
    struct {
        double start_seconds, end_seconds;
        int chips;       /* since its last break */
        float signal;    /* of its last piece */
        float all_chips; /* since the last frame */
        double all_seconds;
        double resumed_seconds; /* after the last break that could hide a start bit */
    } tone;
};

/* These return false when memory runs out or the sink fails. */
bool frame_assembler_hear(struct frame_assembler *assembler, const struct channel_event *event);

/* Nothing more will be heard before this time; INFINITY at the end of the recording. */
bool frame_assembler_advance(struct frame_assembler *assembler, double seconds);

/* When the open run began; INFINITY if there is none. */
double frame_assembler_open_seconds(const struct frame_assembler *assembler);

void frame_assembler_free(struct frame_assembler *assembler);

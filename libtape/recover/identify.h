/* Finds the formats that share their bits with others, and are known only by their bytes.
 *
 * The demodulator does not search for these *guest* formats. It reads their frames as those of a
 * *host* with the same bits, and each run is offered here before it is laid out. A run that shows a
 * guest's sync marks or lines is held until its file has ended, and then passed on as the guest's:
 * a run for each block, or one for all the lines. */
#pragma once

#include "libtape/demod/quality.h"
#include "libtape/recover/carrier_log.h"
#include "libtape/recover/data_detector.h"
#include "libtape/recover/gaps.h"

/* Takes over the run's slots, even if it fails. */
typedef bool frame_run_sink(void *context, struct frame_run *frame_run,
                            const struct signal_quality *quality);

/* Set the first six members, and the rest to zero. */
struct identifier {
    const struct format *const *formats; /* hosts and guests alike */
    size_t format_count;
    frame_run_sink *sink;
    void *context;
    struct data_spans *leaders; /* is told where filler led up to a file */
    const struct carrier_log *carriers;

    /* What is held. */
    const struct format *guest;
    struct timed_frame *frames;
    size_t count, capacity;
    struct signal_quality quality;
};

/* These return false when memory runs out or the sink fails. A run that is not taken is left as it
 * was. */
bool identifier_offer(struct identifier *identifier, const struct format *host,
                      struct timed_frame *frames, size_t count, struct signal_quality quality,
                      bool *is_taken);

/* No further run will start before this time; INFINITY at the end of the recording. */
bool identifier_advance(struct identifier *identifier, double seconds);

/* When what is held began; INFINITY if nothing is. */
double identifier_open_seconds(const struct identifier *identifier);

void identifier_free(struct identifier *identifier);

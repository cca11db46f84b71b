#include "libtape/recover/channel_receiver.h"

#include "libtape/base/array.h"
#include "libtape/recover/heard.h"

#include <math.h>
#include <stdlib.h>

/* Fine enough to show a dropout in a plot, at 16 bytes a point. */
#define TRACE_STEP_SECONDS 0.1

struct running_listener {
    struct channel_receiver *receiver;
    const struct format *format;
    void *state;
};

struct channel_receiver {
    struct receiver_common *common;
    struct tape_place origin;
    double start_seconds;
    bool is_abandoned;
    struct channel channel;
    struct frame_assembler assembler;
    struct data_detector detector;
    struct carrier_log carriers;
    struct running_listener listeners[MOST_FORMATS];
    struct trace_point trace_sums;
    int trace_sum_count;
};

static bool add_to_trace(struct channel_receiver *receiver, const struct channel_event *event) {
    struct receiver_common *common = receiver->common;
    struct trace_point *sums = &receiver->trace_sums;
    if (receiver->trace_sum_count > 0 &&
        event->start_seconds - sums->place.seconds >= TRACE_STEP_SECONDS) {
        if (!array_reserve(&common->trace, &common->trace_capacity, common->trace_count + 1,
                           sizeof *sums))
            return false;
        float count = (float)receiver->trace_sum_count;
        common->trace[common->trace_count++] = (struct trace_point){
            sums->place, sums->speed / count, sums->level_db / count, sums->snr_db / count};
        receiver->trace_sum_count = 0;
    }
    if (receiver->trace_sum_count++ == 0) {
        *sums = (struct trace_point){receiver->origin};
        sums->place.seconds = (float)fmax(event->start_seconds, 0);
    }
    struct signal_quality quality = quality_of_event(event);
    sums->speed += quality.speed;
    sums->level_db += quality.level_db;
    sums->snr_db += quality.snr_db;
    return true;
}

static bool on_event(void *context, const struct channel_event *event) {
    struct channel_receiver *receiver = context;
    bool is_traced = receiver->common->keeps_trace && event->segment->signal > 0;
    return (!is_traced || add_to_trace(receiver, event)) &&
           frame_assembler_hear(&receiver->assembler, event);
}

static bool on_run(void *context, struct frame_run *frame_run,
                   const struct signal_quality *quality) {
    struct receiver_common *common = context;
    common->arrivals++;
    return block_store_add_run(&common->store, frame_run, quality, &common->error);
}

static bool on_heard(void *context, const struct heard_record *heard) {
    const struct running_listener *running = context;
    struct channel_receiver *receiver = running->receiver;
    struct heard_record shifted = *heard;
    shifted.start_seconds += receiver->start_seconds;
    shifted.end_seconds += receiver->start_seconds;
    receiver->common->arrivals++;
    return receiver->is_abandoned || heard_add(&receiver->common->store, running->format, &shifted,
                                               receiver->origin, &receiver->common->error);
}

struct channel_receiver *channel_receiver_new(struct receiver_common *common, double rate,
                                              struct tape_place origin, double seconds) {
    struct channel_receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver == NULL)
        return NULL;
    receiver->common = common;
    receiver->origin = origin;
    receiver->start_seconds = seconds;
    const struct identifier identifier = {
        common->framed, common->framed_count,   on_run,
        common,         &common->store.leaders, &receiver->carriers};
    receiver->carriers = (struct carrier_log){rate, seconds};
    receiver->assembler =
        (struct frame_assembler){origin, on_run, common, !common->store.has_one_format, identifier};
    data_detector_init(&receiver->detector, rate,
                       (struct tape_place){(float)seconds, origin.recording, origin.channel},
                       &common->store.data_like);
    struct format_list formats = {common->framed, common->searched_count};
    channel_init(
        &receiver->channel,
        &(struct channel_setup){rate, seconds, formats, common->demodulator, on_event, receiver});
    for (size_t i = 0; i < common->listened_count; i++) {
        struct running_listener *running = &receiver->listeners[i];
        *running = (struct running_listener){receiver, common->listened[i]};
        running->state = running->format->listener->open(rate, on_heard, running);
        if (running->state == NULL) {
            channel_receiver_free(receiver);
            return NULL;
        }
    }
    return receiver;
}

static bool close_listeners(struct channel_receiver *receiver) {
    bool done = true;
    for (size_t i = 0; i < receiver->common->listened_count; i++) {
        struct running_listener *running = &receiver->listeners[i];
        done = (running->state == NULL || running->format->listener->close(running->state)) && done;
        running->state = NULL;
    }
    return done;
}

void channel_receiver_free(struct channel_receiver *receiver) {
    if (receiver != NULL) {
        receiver->is_abandoned = true;
        close_listeners(receiver);
        frame_assembler_free(&receiver->assembler);
        free(receiver);
    }
}

bool channel_receiver_feed(struct channel_receiver *receiver, const float *block,
                           size_t real_count) {
    for (size_t i = 0; i < receiver->common->listened_count; i++) {
        const struct running_listener *running = &receiver->listeners[i];
        if (!running->format->listener->feed(running->state, block, real_count))
            return false;
    }
    carrier_log_feed(&receiver->carriers, block, real_count);
    return data_detector_feed(&receiver->detector, block, real_count) &&
           channel_feed(&receiver->channel, block) &&
           frame_assembler_advance(&receiver->assembler, receiver->channel.settled_seconds);
}

bool channel_receiver_finish(struct channel_receiver *receiver) {
    return data_detector_finish(&receiver->detector) && channel_finish(&receiver->channel) &&
           frame_assembler_advance(&receiver->assembler, INFINITY) && close_listeners(receiver);
}

double channel_receiver_settled_seconds(const struct channel_receiver *receiver) {
    return fmin(frame_assembler_open_seconds(&receiver->assembler),
                receiver->channel.settled_seconds);
}

struct channel_levels channel_receiver_levels(const struct channel_receiver *receiver) {
    return front_end_levels(&receiver->channel.front_end);
}

#include "libtape/recover/channel_receiver.h"

#include "libtape/recover/frame_assembler.h"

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
    bool has_failed[RECEIVER_STAGES];

    /* Of each stage in turn. */
    struct channel channel;
    struct frame_assembler assembler;
    struct carrier_log known_carriers; /* as at the start of the round */
    struct trace_point trace_sums;
    int trace_sum_count;
    struct arrivals demodulated;

    struct conditioner conditioner;

    struct data_detector detector;
    struct carrier_log carriers;
    struct running_listener listeners[MOST_FORMATS];
    struct arrivals listened;
};

static bool add_to_trace(struct channel_receiver *receiver, const struct channel_event *event) {
    struct trace_point *sums = &receiver->trace_sums;
    if (receiver->trace_sum_count > 0 &&
        event->start_seconds - sums->place.seconds >= TRACE_STEP_SECONDS) {
        float count = (float)receiver->trace_sum_count;
        if (!trace_add(&receiver->demodulated.trace,
                       (struct trace_point){sums->place, sums->speed / count,
                                            sums->level_db / count, sums->snr_db / count}))
            return false;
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
    return arrivals_add_run(context, frame_run, quality);
}

static bool on_heard(void *context, const struct heard_record *heard) {
    const struct running_listener *running = context;
    struct channel_receiver *receiver = running->receiver;
    struct heard_record shifted = *heard;
    shifted.start_seconds += receiver->start_seconds;
    shifted.end_seconds += receiver->start_seconds;
    return arrivals_add_heard(&receiver->listened, running->format, &shifted, receiver->origin);
}

static bool open_listeners(struct channel_receiver *receiver, double rate) {
    for (size_t i = 0; i < receiver->common->listened_count; i++) {
        struct running_listener *running = &receiver->listeners[i];
        *running = (struct running_listener){receiver, receiver->common->listened[i]};
        running->state = running->format->listener->open(rate, on_heard, running);
        if (running->state == NULL)
            return false;
    }
    return true;
}

struct channel_receiver *channel_receiver_new(struct receiver_common *common, double rate,
                                              size_t most_samples, struct tape_place origin,
                                              double seconds) {
    struct channel_receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver == NULL)
        return NULL;
    receiver->common = common;
    receiver->origin = origin;
    receiver->start_seconds = seconds;
    struct arrivals *runs = &receiver->demodulated;
    const struct identifier identifier = {common->framed, common->framed_count,     on_run, runs,
                                          &runs->leaders, &receiver->known_carriers};
    receiver->carriers = (struct carrier_log){rate, seconds};
    receiver->assembler =
        (struct frame_assembler){origin, on_run, runs, !common->has_one_format, identifier};
    data_detector_init(&receiver->detector, rate,
                       (struct tape_place){(float)seconds, origin.recording, origin.channel},
                       &receiver->listened.data_like);
    const struct channel_setup setup = {seconds,       {common->framed, common->searched_count},
                                        &common->pool, common->parallel,
                                        on_event,      receiver};
    conditioner_init(&receiver->conditioner, rate, (int)most_samples);
    if (channel_init(&receiver->channel, &setup, &receiver->conditioner) &&
        open_listeners(receiver, rate))
        return receiver;
    channel_receiver_free(receiver);
    return NULL;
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
        close_listeners(receiver);
        frame_assembler_free(&receiver->assembler);
        channel_free(&receiver->channel);
        arrivals_free(&receiver->demodulated);
        arrivals_free(&receiver->listened);
        free(receiver);
    }
}

static bool demodulate(struct channel_receiver *receiver, const struct round_samples *round) {
    struct channel *channel = &receiver->channel;
    if (round->kind == ROUND_CLOSING)
        return channel_finish(channel) && frame_assembler_advance(&receiver->assembler, INFINITY);
    return channel_advance(channel) &&
           frame_assembler_advance(&receiver->assembler, channel->settled_seconds);
}

static void condition(struct channel_receiver *receiver, const struct round_samples *round) {
    const size_t block_size = (size_t)receiver->conditioner.front_end.block_size;
    for (size_t done = 0; done < round->count; done += block_size)
        conditioner_feed(&receiver->conditioner, round->samples + done);
    if (round->kind == ROUND_OF_LAST_SAMPLES)
        conditioner_flush(&receiver->conditioner);
}

static bool listen_to_block(struct channel_receiver *receiver, const float *block, size_t count) {
    for (size_t i = 0; i < receiver->common->listened_count; i++) {
        const struct running_listener *running = &receiver->listeners[i];
        if (!running->format->listener->feed(running->state, block, count))
            return false;
    }
    carrier_log_feed(&receiver->carriers, block, count);
    return data_detector_feed(&receiver->detector, block, count);
}

static bool listen(struct channel_receiver *receiver, const struct round_samples *round) {
    const size_t block_size = (size_t)receiver->conditioner.front_end.block_size;
    for (size_t done = 0; done < round->real_count; done += block_size) {
        const size_t left = round->real_count - done;
        if (!listen_to_block(receiver, round->samples + done,
                             left < block_size ? left : block_size))
            return false;
    }
    return round->kind != ROUND_CLOSING ||
           (data_detector_finish(&receiver->detector) && close_listeners(receiver));
}

void channel_receiver_run(struct channel_receiver *receiver, enum receiver_stage stage,
                          const struct round_samples *round) {
    if (stage == STAGE_CONDITION)
        condition(receiver, round);
    else
        receiver->has_failed[stage] =
            !(stage == STAGE_LISTEN ? listen : demodulate)(receiver, round);
}

bool channel_receiver_end_round(struct channel_receiver *receiver, struct arrivals *arrivals) {
    if (receiver->has_failed[STAGE_DEMODULATE] || receiver->has_failed[STAGE_LISTEN])
        return false;
    channel_take(&receiver->channel, &receiver->conditioner);
    receiver->known_carriers = receiver->carriers;
    return arrivals_move(arrivals, &receiver->demodulated) &&
           arrivals_move(arrivals, &receiver->listened);
}

double channel_receiver_settled_seconds(const struct channel_receiver *receiver) {
    return fmin(frame_assembler_open_seconds(&receiver->assembler),
                receiver->channel.settled_seconds);
}

struct channel_levels channel_receiver_levels(const struct channel_receiver *receiver) {
    return front_end_levels(&receiver->conditioner.front_end);
}

#include "libtape/recover/channel_receiver.h"

#include "libtape/base/array.h"
#include "libtape/recover/heard.h"

#include <math.h>
#include <stdlib.h>

#define TRACE_STEP_SECONDS 0.1

struct ear {
    struct lane *lane;
    const struct format *format;
    void *state;
};

struct lane {
    struct lane_common *common;
    struct tape_place origin;
    double start_seconds;
    bool is_abandoned;
    struct channel channel;
    struct gatherer gatherer;
    struct ear ears[MOST_FORMATS];
    struct trace_point trace_sums;
    int trace_sum_count;
};

static bool add_to_trace(struct lane *lane, const struct channel_event *event) {
    struct lane_common *common = lane->common;
    struct trace_point *sums = &lane->trace_sums;
    if (lane->trace_sum_count > 0 &&
        event->start_seconds - sums->place.seconds >= TRACE_STEP_SECONDS) {
        if (!array_reserve(&common->trace, &common->trace_capacity, common->trace_count + 1,
                           sizeof *sums))
            return false;
        float count = (float)lane->trace_sum_count;
        common->trace[common->trace_count++] = (struct trace_point){
            sums->place, sums->speed / count, sums->level_db / count, sums->snr_db / count};
        lane->trace_sum_count = 0;
    }
    if (lane->trace_sum_count++ == 0) {
        *sums = (struct trace_point){lane->origin};
        sums->place.seconds = (float)fmax(event->start_seconds, 0);
    }
    struct signal_quality quality = quality_of_event(event);
    sums->speed += quality.speed;
    sums->level_db += quality.level_db;
    sums->snr_db += quality.snr_db;
    return true;
}

static bool on_event(void *context, const struct channel_event *event) {
    struct lane *lane = context;
    bool is_traced = lane->common->keeps_trace && event->segment->signal > 0;
    return (!is_traced || add_to_trace(lane, event)) && gatherer_hear(&lane->gatherer, event);
}

static bool on_passage(void *context, struct passage *passage,
                       const struct signal_quality *quality) {
    struct lane_common *common = context;
    common->arrivals++;
    return piles_add_passage(&common->piles, passage, quality, &common->error);
}

static bool on_heard(void *context, const struct heard_record *heard) {
    const struct ear *ear = context;
    struct lane *lane = ear->lane;
    struct heard_record shifted = *heard;
    shifted.start_seconds += lane->start_seconds;
    shifted.end_seconds += lane->start_seconds;
    lane->common->arrivals++;
    return lane->is_abandoned || heard_add(&lane->common->piles, ear->format, &shifted,
                                           lane->origin, &lane->common->error);
}

struct lane *lane_new(struct lane_common *common, double rate, struct tape_place origin,
                      double seconds) {
    struct lane *lane = calloc(1, sizeof *lane);
    if (lane == NULL)
        return NULL;
    lane->common = common;
    lane->origin = origin;
    lane->start_seconds = seconds;
    lane->gatherer = (struct gatherer){origin, on_passage, common};
    struct format_list formats = {common->framed, common->framed_count};
    channel_init(&lane->channel, &(struct channel_setup){rate, seconds, formats,
                                                         common->demodulator, on_event, lane});
    for (size_t i = 0; i < common->listened_count; i++) {
        struct ear *ear = &lane->ears[i];
        *ear = (struct ear){lane, common->listened[i]};
        ear->state = ear->format->listener->open(rate, on_heard, ear);
        if (ear->state == NULL) {
            lane_free(lane);
            return NULL;
        }
    }
    return lane;
}

static bool close_ears(struct lane *lane) {
    bool done = true;
    for (size_t i = 0; i < lane->common->listened_count; i++) {
        struct ear *ear = &lane->ears[i];
        done = (ear->state == NULL || ear->format->listener->close(ear->state)) && done;
        ear->state = NULL;
    }
    return done;
}

void lane_free(struct lane *lane) {
    if (lane != NULL) {
        lane->is_abandoned = true;
        close_ears(lane);
        passage_free(&lane->gatherer.passage);
        free(lane);
    }
}

bool lane_feed(struct lane *lane, const float *block, size_t real_count) {
    for (size_t i = 0; i < lane->common->listened_count; i++) {
        const struct ear *ear = &lane->ears[i];
        if (!ear->format->listener->feed(ear->state, block, real_count))
            return false;
    }
    return channel_feed(&lane->channel, block) &&
           gatherer_advance(&lane->gatherer, lane->channel.settled_seconds);
}

bool lane_finish(struct lane *lane) {
    return channel_finish(&lane->channel) && gatherer_advance(&lane->gatherer, INFINITY) &&
           close_ears(lane);
}

double lane_settled_seconds(const struct lane *lane) {
    const struct passage *open = &lane->gatherer.passage;
    return open->count > 0 ? open->slots[0].place.seconds : lane->channel.settled_seconds;
}

struct channel_levels lane_levels(const struct lane *lane) {
    return front_end_levels(&lane->channel.front_end);
}

#include "libtape/recover/recording_receiver.h"

#include "libtape/dsp/front_end.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Some programs write one sample for each short half-cycle. That puts the high tone at the Nyquist
 * frequency, where no filter can interpolate it. Repeating each sample restores the square wave. */
enum { LOWEST_SMOOTH_RATE = 6000, LOW_RATE_REPEATS = 4 };

/* A batch holds up to four windows to be read at once, as far as 1.25 MiB allows. */
#define BATCH_SECONDS 10.0
enum { MOST_BATCH_SAMPLES = 5 << 16 };

#define LIVE_BATCH_SECONDS 0.2 /* little beside the 2.7 s of a window */

enum { READ_SAMPLES = 8192 }; /* at once, which the fastest cache holds */

struct recording_receiver recording_receiver_start(const struct recording_setup *setup) {
    const size_t repeats = setup->rate < LOWEST_SMOOTH_RATE ? LOW_RATE_REPEATS : 1;
    const double rate = setup->rate * (double)repeats;
    const size_t block_size = (size_t)front_end_block_size(rate, FRONT_END_HIGHEST_RATE);
    const double frames = fmin((setup->is_live ? LIVE_BATCH_SECONDS : BATCH_SECONDS) * rate,
                               (double)MOST_BATCH_SAMPLES / setup->channels);
    const struct sample_batch batch = {NULL, setup->channels, repeats,
                                       (size_t)frames / block_size * block_size};
    return (struct recording_receiver){*setup, rate, block_size, 0, batch, batch};
}

void recording_receiver_free(struct recording_receiver *receiver) {
    for (size_t i = 0; i < RECOVERED_MOST_CHANNELS; i++)
        channel_receiver_free(receiver->receivers[i]);
    free(receiver->batch.samples);
    free(receiver->next_batch.samples);
    *receiver = (struct recording_receiver){0};
}

struct reading {
    decoder_reader *read;
    void *context;
    bool has_ended;
};

static void fill(struct sample_batch *batch, struct reading *reading) {
    float samples[READ_SAMPLES];
    const size_t most = READ_SAMPLES / batch->channels;
    for (size_t room; !reading->has_ended && (room = sample_batch_room(batch)) > 0;) {
        const size_t wanted = room < most ? room : most;
        const size_t count = reading->read(reading->context, samples, wanted);
        sample_batch_add(batch, samples, count);
        reading->has_ended = count < wanted;
    }
}

struct round {
    struct recording_receiver *receiver;
    struct reading *reading; /* of the next batch; may be NULL */
    struct channel_receiver *channels[RECOVERED_MOST_CHANNELS];
    struct round_samples samples[RECOVERED_MOST_CHANNELS];
    size_t count;
};

/* Reading comes straight after the first stage, as a compressed file makes it slow. */
static void run_task(void *context, size_t index) {
    const struct round *round = context;
    if (index != round->count) {
        const size_t task = index < round->count ? index : index - 1;
        channel_receiver_run(round->channels[task % round->count],
                             (enum receiver_stage)(task / round->count),
                             &round->samples[task % round->count]);
    } else if (round->reading != NULL) {
        fill(&round->receiver->next_batch, round->reading);
    }
}

/* How many of `count` samples, in whole blocks, only repeat the first channel's. */
static size_t count_repeated(const struct recording_receiver *receiver, size_t channel,
                             size_t count) {
    const float *first = sample_batch_row(&receiver->batch, 0);
    const float *other = sample_batch_row(&receiver->batch, channel);
    size_t same = 0;
    while (same < count &&
           memcmp(first + same, other + same, receiver->block_size * sizeof *first) == 0)
        same += receiver->block_size;
    return same;
}

static bool enlist_channel(struct round *round, uint8_t channel, enum round_kind kind,
                           size_t count) {
    struct recording_receiver *receiver = round->receiver;
    const struct sample_batch *batch = &receiver->batch;
    struct channel_receiver **own = &receiver->receivers[channel];
    size_t skipped = 0;
    if (*own == NULL) {
        skipped = channel > 0 ? count_repeated(receiver, channel, count) : 0;
        if (skipped == count)
            return true;
        *own = channel_receiver_new(receiver->setup.common, receiver->rate, batch->capacity,
                                    (struct tape_place){0, receiver->setup.number, channel},
                                    (double)(receiver->frames_done + skipped) / receiver->rate);
    }
    round->channels[round->count] = *own;
    round->samples[round->count++] = (struct round_samples){
        kind, sample_batch_row(batch, channel) + skipped, count - skipped, batch->count - skipped};
    return *own != NULL;
}

/* Empties the batch, of which `count` samples are passed on, with any padding. */
static bool run_round(struct recording_receiver *receiver, enum round_kind kind, size_t count,
                      struct reading *reading) {
    const struct recording_setup *setup = &receiver->setup;
    struct round round = {receiver, reading};
    for (unsigned channel = 0; channel < setup->channels; channel++)
        if (!enlist_channel(&round, (uint8_t)channel, kind, count))
            return false;
    parallel_for(setup->common->parallel, RECEIVER_STAGES * round.count + 1, run_task, &round);
    receiver->frames_done += receiver->batch.count;
    receiver->batch.count = 0;
    double settled = INFINITY;
    for (size_t i = 0; i < round.count; i++) {
        if (!channel_receiver_end_round(round.channels[i], setup->arrivals))
            return false;
        settled = fmin(settled, channel_receiver_settled_seconds(round.channels[i]));
    }
    return setup->sink == NULL || setup->sink(setup->context, settled);
}

bool recording_receiver_feed(struct recording_receiver *receiver, const float *samples,
                             size_t frames) {
    struct sample_batch *batch = &receiver->batch;
    if (!sample_batch_allocate(batch))
        return false;
    while (frames > 0) {
        const size_t taken = sample_batch_add(batch, samples, frames);
        samples += taken * batch->channels;
        frames -= taken;
        if (batch->count == batch->capacity &&
            !run_round(receiver, ROUND_USUAL, batch->count, NULL))
            return false;
    }
    return true;
}

struct feeding {
    struct recording_receiver *receiver;
    struct reading reading;
    bool has_failed;
};

static void feed_to_end(void *context, size_t index) {
    (void)index;
    struct feeding *feeding = context;
    struct recording_receiver *receiver = feeding->receiver;
    fill(&receiver->batch, &feeding->reading);
    while (receiver->batch.count == receiver->batch.capacity) {
        feeding->has_failed =
            !run_round(receiver, ROUND_USUAL, receiver->batch.count, &feeding->reading);
        if (feeding->has_failed)
            return;
        const struct sample_batch empty = receiver->batch;
        receiver->batch = receiver->next_batch;
        receiver->next_batch = empty;
    }
}

/* Inside a loop of one task, the rounds keep their threads. */
bool recording_receiver_feed_from(struct recording_receiver *receiver, decoder_reader *read,
                                  void *context) {
    struct feeding feeding = {receiver, {read, context}};
    if (!sample_batch_allocate(&receiver->batch) || !sample_batch_allocate(&receiver->next_batch))
        return false;
    parallel_for(receiver->setup.common->parallel, 1, feed_to_end, &feeding);
    return !feeding.has_failed;
}

bool recording_receiver_finish(struct recording_receiver *receiver,
                               struct recovered_recording *recording) {
    struct sample_batch *batch = &receiver->batch;
    if (!sample_batch_allocate(batch))
        return false;
    const size_t padding = receiver->block_size - batch->count % receiver->block_size;
    for (size_t channel = 0; channel < batch->channels; channel++)
        memset(sample_batch_row(batch, channel) + batch->count, 0, padding * sizeof(float));
    if (!run_round(receiver, ROUND_OF_LAST_SAMPLES, batch->count + padding, NULL) ||
        !run_round(receiver, ROUND_CLOSING, 0, NULL))
        return false;
    recording->seconds += (double)receiver->frames_done / receiver->rate;
    for (size_t channel = 0; channel < batch->channels; channel++) {
        const struct channel_receiver *own = receiver->receivers[channel];
        recording->levels[channel] =
            own != NULL ? channel_receiver_levels(own) : recording->levels[0];
        recording->levels[channel].is_copy = own == NULL;
    }
    return true;
}

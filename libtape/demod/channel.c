#include "libtape/demod/channel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* About 60 frames of long bits, enough to measure noise and tilt. At the highest speed it just fits
 * in MOST_CHIPS. */
#define WINDOW_SECONDS 2.7

/* The ends of a window are read but not passed on. Clocks need the first to settle, and the trellis
 * needs a frame or two after a frame to place it, even at the lowest speed. */
#define WARM_UP_SECONDS 0.06
#define LOOK_AHEAD_SECONDS 0.22

/* Windows overlap, so that data too near the end of one to convince is well inside the next. */
#define SEARCH_STEP_SECONDS 1.5

/* Read before the first frame that the search found, to show that a leader came first. */
#define LEAD_IN_SECONDS 0.4

/* Left before another format's data: enough to show a leader, and too little to search again. */
#define RIVAL_LEAD_IN_SECONDS 0.12

/* How much more may be unexplained than explained. Most dropouts are shorter. */
#define PATIENCE_SECONDS 0.3

/* As long as a block's header can bridge. */
#define LONGEST_DROPOUT_SECONDS 8.0

/* Of the speed, from that at which windows are read ahead: a quarter of the speed track's range. */
#define MOST_DRIFT 0.03

#define SPEED_MEMORY_SECONDS 1.2     /* about one turn of the wow, which then averages out */
#define LEAST_PROGRESS_SECONDS 0.002 /* under one frame, and over any disagreement on its place */
#define END_PADDING_SECONDS 0.05     /* a frame of long bits, so that the last one is whole */

static int window_samples(const struct channel *channel) {
    return (int)(WINDOW_SECONDS * channel->rate);
}

/* What a step needs; fewer are left when the channel has advanced. */
static int step_samples(const struct channel *channel) {
    return window_samples(channel) + 2 * SAMPLER_REACH;
}

static int padding_samples(const struct channel *channel) {
    return (int)(END_PADDING_SECONDS * channel->rate) + SAMPLER_REACH;
}

bool channel_init(struct channel *channel, const struct channel_setup *setup,
                  struct conditioner *conditioner) {
    channel->setup = *setup;
    channel->rate = conditioner->front_end.rate_out;
    channel->tuning.chip_rate = CHIP_RATE_NOMINAL;
    channel->settled_seconds = setup->start_seconds - 0.01;
    channel->heard_seconds = -INFINITY;
    channel->ahead = (struct read_ahead){setup->parallel, setup->pool};
    channel->count = (int)(2 * WARM_UP_SECONDS * channel->rate) + SAMPLER_REACH;
    channel->buffer_sample = -channel->count;
    channel->buffer_seconds = setup->start_seconds - conditioner->front_end.delay_seconds -
                              channel->count / channel->rate;
    const int capacity = step_samples(channel) + conditioner->capacity + padding_samples(channel);
    channel->buffer = malloc((size_t)capacity * sizeof(float));
    channel->spare = malloc((size_t)capacity * sizeof(float));
    if (channel->buffer == NULL || channel->spare == NULL)
        return false;
    memset(channel->buffer, 0, (size_t)channel->count * sizeof(float));
    conditioner->samples = channel->spare + step_samples(channel);
    return true;
}

void channel_free(struct channel *channel) {
    free(channel->buffer);
    free(channel->spare);
    read_ahead_free(&channel->ahead);
}

void channel_take(struct channel *channel, struct conditioner *conditioner) {
    float *old = channel->buffer;
    memcpy(conditioner->samples - channel->count, old + channel->first,
           (size_t)channel->count * sizeof(float));
    channel->buffer = channel->spare;
    channel->spare = old;
    channel->first = step_samples(channel) - channel->count;
    channel->count += conditioner->count;
    conditioner->samples = channel->spare + step_samples(channel);
    for (int i = 0; i < conditioner->cuts.count; i++)
        cuts_add(&channel->cuts, conditioner->cuts.items[i]);
    conditioner->count = conditioner->cuts.count = 0;
}

static double position_of(const struct channel *channel, double seconds) {
    return (seconds - channel->buffer_seconds) * channel->rate - SAMPLER_REACH;
}

static double seconds_of(const struct channel *channel, double position) {
    return channel->buffer_seconds + (position + SAMPLER_REACH) / channel->rate;
}

static void drop(struct channel *channel, int count) {
    channel->first += count;
    channel->count -= count;
    channel->buffer_seconds += count / channel->rate;
    channel->buffer_sample += count;
}

/* Drops what is settled, so that the next window starts the buffer. That ends any reading ahead. */
static void drop_settled(struct channel *channel) {
    double start = position_of(channel, channel->settled_seconds - WARM_UP_SECONDS);
    drop(channel, (int)fmax(0, fmin(start, channel->count)));
    channel->ahead.is_on = false;
}

/* Time is kept without what the recorder inserted, so that frames stay evenly spaced. Where there
 * is no data it can catch up with the recording's. */
static void catch_up(struct channel *channel) {
    channel->buffer_seconds += channel->cut_seconds;
    channel->settled_seconds += channel->cut_seconds;
    channel->cut_seconds = 0;
}

static void search(struct channel *channel, struct demodulator *demodulator,
                   const struct analysis_window *window, bool is_last) {
    const double from = channel->settled_seconds;
    const struct search_task task = {
        demodulator,
        &channel->setup.formats,
        &channel->tuning,
        position_of(channel, from),
        .may_resume = from < channel->heard_seconds + LONGEST_DROPOUT_SECONDS,
        .is_whole_recording = is_last && from < channel->setup.start_seconds,
    };
    struct search_result found;
    const bool has_found = search_window(&task, window, &found);
    if (!has_found || found.tuning.format == NULL) {
        if (has_found)
            channel->settled_seconds = seconds_of(channel, found.first) - LEAD_IN_SECONDS;
        else
            channel->settled_seconds =
                is_last ? seconds_of(channel, window->count) : from + SEARCH_STEP_SECONDS;
        channel->follows_on = false;
        catch_up(channel);
        return;
    }
    double first = seconds_of(channel, found.first);
    if (first - LEAD_IN_SECONDS > from) {
        channel->settled_seconds = first - LEAD_IN_SECONDS;
        channel->follows_on = false;
    }
    /* A few frames at the end of a window are too few to choose a format by. */
    if (first - from > SEARCH_STEP_SECONDS && !is_last)
        return;
    channel->tuning = found.tuning;
    channel->is_locked = true;
    channel->lock_number++;
    channel->first_frame_seconds = first;
    channel->rival_seconds = seconds_of(channel, found.until) - RIVAL_LEAD_IN_SECONDS;
    channel->tone_chips = -1;
}

/* How many segments may be passed on. Lets go of the lock at a leader or a lasting loss. */
static int count_trusted(struct channel *channel, const struct segments *segments, double limit) {
    bool has_leaders = !format_is_stream(channel->tuning.format);
    double explained_until = fmax(channel->settled_seconds, channel->first_frame_seconds);
    double owed = 0;
    int tone_chips = channel->tone_chips;
    int trusted = 0;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        double start = seconds_of(channel, segment->from);
        double end = seconds_of(channel, segment->to);
        if (end > limit)
            break;
        if (!segment->is_sound || end < channel->first_frame_seconds)
            continue;
        /* Until the frame that the search promised is heard, tone may be only a whistle. */
        if (tone_chips < 0 && !segment->is_frame &&
            end > channel->first_frame_seconds + PATIENCE_SECONDS)
            break;
        owed += fmax(start - explained_until, 0);
        if (owed > PATIENCE_SECONDS)
            break;
        owed = fmax(owed - (end - start), 0);
        explained_until = end;
        if (segment->is_frame)
            tone_chips = 0;
        else if (tone_chips >= 0)
            tone_chips += segment->end - segment->start;
        /* What was heard just before the signal went for good is kept too. */
        trusted = i + 1;
        channel->tone_chips = tone_chips;
        if (has_leaders && tone_chips > LEADER_CHIPS) {
            channel->is_locked = false;
            return trusted;
        }
    }
    if (owed + limit - explained_until > PATIENCE_SECONDS)
        channel->is_locked = false;
    return trusted;
}

/* Takes the mean speed of the last of the first `count` segments. */
static void remember_speed(struct channel *channel, const struct segment *segments, int count) {
    double from = fmax(seconds_of(channel, segments[count - 1].to) - SPEED_MEMORY_SECONDS,
                       channel->first_frame_seconds);
    int chips = 0;
    double samples = 0;
    for (int i = count - 1; i >= 0 && seconds_of(channel, segments[i].to) > from; i--) {
        chips += segments[i].is_sound ? segments[i].end - segments[i].start : 0;
        samples += segments[i].is_sound ? segments[i].to - segments[i].from : 0;
    }
    if (chips > TONE_PIECE_CHIPS) {
        double rate = chips / samples * channel->rate;
        channel->tuning.chip_rate = fmin(fmax(rate, CHIP_RATE_LOWEST), CHIP_RATE_HIGHEST);
    }
}

static bool pass_on(struct channel *channel, const struct segment *segment) {
    /* Gaps of any length leave polarity to chance. */
    if (channel->tuning.is_loose)
        channel->lock_number++;
    struct channel_event event = {
        .format = channel->tuning.format,
        .segment = segment,
        .start_seconds = seconds_of(channel, segment->from),
        .end_seconds = seconds_of(channel, segment->to),
        .lock_number = channel->lock_number,
        .tilt = channel->tuning.tilt,
    };
    event.chip_seconds =
        (event.end_seconds - event.start_seconds) / (segment->end - segment->start);
    return channel->setup.sink(channel->setup.context, &event);
}

static struct hypothesis *read_window(struct channel *channel, struct demodulator *demodulator) {
    return demodulator_read(demodulator, &channel->tuning,
                            position_of(channel, channel->settled_seconds), channel->follows_on,
                            EFFORT_THOROUGH);
}

/* An equaliser finds some frames in almost anything, such as an older recording under a leader. A
 * lock that reads so badly is put to the search again, before it can swallow a header. */
static double time_to_search_again(const struct channel *channel,
                                   const struct hypothesis *reading) {
    const float most_unsure = 10; /* clicks and dropouts spoil fewer frames in a window */
    if (frame_has_long_bits(&channel->tuning.format->frame) ||
        reading->unsure < fmaxf(most_unsure, reading->sure / 4))
        return INFINITY;
    return fmin(channel->settled_seconds + SEARCH_STEP_SECONDS, channel->rival_seconds);
}

/* Data that stops inside the look-ahead is passed on to its end. Left to the next window, its last
 * frame or two would be all that an equaliser had to learn from. */
static double end_of_trust(const struct channel *channel, const struct segments *segments,
                           double window_end) {
    double limit = window_end - LOOK_AHEAD_SECONDS;
    int last = segments->count - 1;
    while (last >= 0 && !(segments->items[last].is_frame && segments->items[last].is_sound))
        last--;
    if (last < 0 || segments->end_chip - segments->items[last].end < CHIP_MARGIN)
        return limit;
    return fmax(limit, seconds_of(channel, segments->items[last].to));
}

/* Moves to the next window, given how many segments of this one were passed on. */
static void move_on(struct channel *channel, const struct analysis_window *window,
                    const struct hypothesis *reading, int trusted) {
    struct read_ahead *ahead = &channel->ahead;
    const struct segment *last = &reading->segments.items[trusted > 0 ? trusted - 1 : 0];
    if (trusted == 0 || !channel->is_locked || !last->is_frame ||
        !demodulator_is_content(&channel->tuning, reading)) {
        drop_settled(channel);
        return;
    }
    if (!ahead->is_on || fabs(channel->tuning.chip_rate / ahead->tuning.chip_rate - 1) > MOST_DRIFT)
        read_ahead_start(ahead, &channel->tuning, window,
                         (WARM_UP_SECONDS + LOOK_AHEAD_SECONDS) * channel->rate);
    ahead->last = *last;
    if (last->from > (float)ahead->stride)
        drop(channel, ahead->stride);
    else
        drop_settled(channel);
}

/* Passes on what can be trusted of a reading, which has turned `before` into the channel's tuning.
 */
static bool take_reading(struct channel *channel, const struct analysis_window *window,
                         struct hypothesis *reading, const struct tuning *before, bool is_last) {
    struct tuning *tuning = &channel->tuning;
    bool is_new_lock = channel->tone_chips < 0;
    struct segments *segments = &reading->segments;
    if (tuning->method != before->method)
        channel->lock_number++;
    if (tuning->is_loose)
        framing_restore_tails(segments, tuning->format);
    double end = seconds_of(channel, window->count);
    double limit = is_last ? end : end_of_trust(channel, segments, end);
    double review = time_to_search_again(channel, reading);
    int trusted = count_trusted(channel, segments, fmin(limit, review));
    channel->is_locked = channel->is_locked && review > limit;
    for (int i = 0; i < trusted; i++)
        if (!pass_on(channel, &segments->items[i]))
            return false;
    tuning->is_loose = framing_is_foreign(segments, tuning->format);
    double reached = trusted > 0 ? seconds_of(channel, segments->items[trusted - 1].to) : -INFINITY;
    channel->follows_on = reached > channel->settled_seconds + LEAST_PROGRESS_SECONDS;
    if (channel->follows_on) {
        remember_speed(channel, segments->items, trusted);
        channel->settled_seconds = channel->heard_seconds = reached;
    } else {
        /* Step over whatever the search liked and the reading did not. */
        if (is_new_lock) {
            double from = channel->settled_seconds;
            double next = fmax(from, channel->first_frame_seconds) + PATIENCE_SECONDS;
            channel->settled_seconds =
                fmax(fmin(next, channel->rival_seconds), from + RIVAL_LEAD_IN_SECONDS / 2);
        }
        channel->tuning = *before;
        channel->is_locked = false;
    }
    move_on(channel, window, reading, is_last ? 0 : trusted);
    return true;
}

static bool read_on(struct channel *channel, struct demodulator *demodulator,
                    const struct analysis_window *window, bool is_last) {
    struct tuning *tuning = &channel->tuning;
    demodulator_open(demodulator, window);
    tuning->chip_rate = demodulator_centre(demodulator, tuning->format, tuning->chip_rate);
    struct tuning before = *tuning;
    struct hypothesis *reading = read_window(channel, demodulator);
    /* Strict framing is surer of where frames are, so it takes over as soon as it fits. */
    if (before.is_loose && reading->sure > 0 &&
        !framing_is_foreign(&reading->segments, tuning->format)) {
        *tuning = before;
        tuning->is_loose = false;
        reading = read_window(channel, demodulator);
    }
    return take_reading(channel, window, reading, &before, is_last);
}

static bool read_on_ahead(struct channel *channel, const struct analysis_window *window) {
    struct early_reading *early =
        read_ahead_next(&channel->ahead, window, channel->count - 2 * SAMPLER_REACH);
    if (early == NULL) {
        drop_settled(channel);
        return true;
    }
    const struct tuning before = channel->tuning;
    channel->tuning = early->tuning;
    return take_reading(channel, window, &early->hypothesis, &before, false);
}

static bool take_step(struct channel *channel, int sample_count, bool is_last) {
    const struct analysis_window window = {channel->buffer + channel->first + SAMPLER_REACH,
                                           sample_count, channel->rate};
    channel->cut_seconds += cuts_take(&channel->cuts, channel->buffer_sample + sample_count);
    if (channel->ahead.is_on)
        return read_on_ahead(channel, &window);
    struct demodulator_pool *pool = channel->setup.pool;
    const int number = demodulator_pool_borrow(pool);
    if (number < 0)
        return false;
    bool done = true;
    if (channel->is_locked) {
        done = read_on(channel, pool->items[number], &window, is_last);
    } else {
        search(channel, pool->items[number], &window, is_last);
        drop_settled(channel);
    }
    demodulator_pool_return(pool, number);
    return done;
}

bool channel_advance(struct channel *channel) {
    while (channel->count >= step_samples(channel))
        if (!take_step(channel, window_samples(channel), false))
            return false;
    return true;
}

bool channel_finish(struct channel *channel) {
    if (!channel_advance(channel))
        return false;
    double end = seconds_of(channel, channel->count - SAMPLER_REACH);
    float *samples = channel->buffer + channel->first;
    for (int i = 0; i < padding_samples(channel); i++, channel->count++)
        samples[channel->count] = samples[channel->count - 1];
    if (!channel_advance(channel))
        return false;
    drop_settled(channel);
    while (channel->settled_seconds < end)
        if (!take_step(channel, channel->count - 2 * SAMPLER_REACH, true))
            return false;
    return true;
}

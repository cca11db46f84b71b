#include "libtape/demod/channel.h"

#include <math.h>
#include <string.h>

#define WINDOW_SECONDS 2.7
#define WARM_UP_SECONDS 0.06    /* of a window, before what is read */
#define LOOK_AHEAD_SECONDS 0.22 /* of a window, after what is passed on */
#define SEARCH_STEP_SECONDS 1.5
#define LEAD_IN_SECONDS 0.4  /* read before the first frame that the search found */
#define PATIENCE_SECONDS 0.3 /* how much more may be unexplained than explained */
#define SPEED_MEMORY_SECONDS 1.2
#define LEAST_PROGRESS_SECONDS 0.002
#define END_PADDING_SECONDS 0.05

void channel_init(struct channel *channel, const struct channel_setup *setup) {
    memset(channel, 0, sizeof *channel);
    channel->setup = *setup;
    front_end_init(&channel->front_end, setup->rate);
    channel->tuning.chip_rate = CHIP_RATE_NOMINAL;
    channel->settled_seconds = setup->start_seconds - 0.01;
    double rate = channel->front_end.rate_out;
    channel->buffer_count = (int)(2 * WARM_UP_SECONDS * rate) + SAMPLER_REACH;
    channel->buffer_seconds =
        setup->start_seconds - channel->front_end.delay_seconds - channel->buffer_count / rate;
}

static double position_of(const struct channel *channel, double seconds) {
    return (seconds - channel->buffer_seconds) * channel->front_end.rate_out - SAMPLER_REACH;
}

static double seconds_of(const struct channel *channel, double position) {
    return channel->buffer_seconds + (position + SAMPLER_REACH) / channel->front_end.rate_out;
}

static double seconds_at_chip(const struct channel *channel, int chip) {
    return seconds_of(channel, demodulator_position(channel->setup.demodulator, chip));
}

/* Drops what is settled, so that the next window starts the buffer. */
static void drop_settled(struct channel *channel) {
    double start = position_of(channel, channel->settled_seconds - WARM_UP_SECONDS);
    int count = (int)fmax(0, fmin(start, channel->buffer_count));
    channel->buffer_count -= count;
    channel->buffer_seconds += count / channel->front_end.rate_out;
    memmove(channel->buffer, channel->buffer + count,
            (size_t)channel->buffer_count * sizeof(float));
}

static void search(struct channel *channel, const struct analysis_window *window, bool is_last) {
    struct search_result found;
    double from = channel->settled_seconds;
    if (!search_window(channel->setup.demodulator, window, position_of(channel, from),
                       &channel->setup.formats, &channel->tuning, &found)) {
        channel->settled_seconds =
            is_last ? seconds_of(channel, window->count) : from + SEARCH_STEP_SECONDS;
        channel->follows_on = false;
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
        double start = seconds_at_chip(channel, segment->start);
        double end = seconds_at_chip(channel, segment->end);
        if (end > limit)
            break;
        if (!segment->is_sound || end < channel->first_frame_seconds)
            continue;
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

static void remember_speed(struct channel *channel, int last_chip) {
    const struct chip_samples *chips = &channel->setup.demodulator->chips;
    double until = seconds_at_chip(channel, last_chip);
    double from = fmax(until - SPEED_MEMORY_SECONDS, channel->first_frame_seconds);
    int first_chip = chips_find(chips, position_of(channel, from));
    if (last_chip - first_chip > TONE_PIECE_CHIPS) {
        double rate = (last_chip - first_chip) / (until - seconds_at_chip(channel, first_chip));
        channel->tuning.chip_rate = fmin(fmax(rate, CHIP_RATE_LOWEST), CHIP_RATE_HIGHEST);
    }
}

static bool read_on(struct channel *channel, const struct analysis_window *window, bool is_last) {
    struct demodulator *demodulator = channel->setup.demodulator;
    demodulator_open(demodulator, window);
    channel->tuning.chip_rate =
        demodulator_centre(demodulator, channel->tuning.format, channel->tuning.chip_rate);
    struct tuning before = channel->tuning;
    bool is_new_lock = channel->tone_chips < 0;
    const struct segments *segments =
        demodulator_read(demodulator, &channel->tuning,
                         position_of(channel, channel->settled_seconds), channel->follows_on);
    double end = seconds_of(channel, window->count);
    int trusted = count_trusted(channel, segments, is_last ? end : end - LOOK_AHEAD_SECONDS);
    for (int i = 0; i < trusted; i++) {
        const struct segment *segment = &segments->items[i];
        struct channel_event event = {
            .format = channel->tuning.format,
            .segment = segment,
            .start_seconds = seconds_at_chip(channel, segment->start),
            .end_seconds = seconds_at_chip(channel, segment->end),
            .lock_number = channel->lock_number,
            .tilt = channel->tuning.tilt,
        };
        event.chip_seconds =
            (event.end_seconds - event.start_seconds) / (segment->end - segment->start);
        if (!channel->setup.sink(channel->setup.context, &event))
            return false;
    }
    double reached =
        trusted > 0 ? seconds_at_chip(channel, segments->items[trusted - 1].end) : -INFINITY;
    channel->follows_on = reached > channel->settled_seconds + LEAST_PROGRESS_SECONDS;
    if (channel->follows_on) {
        remember_speed(channel, segments->items[trusted - 1].end);
        channel->settled_seconds = reached;
    } else {
        /* Step over whatever the search liked and the reading did not. */
        if (is_new_lock) {
            channel->settled_seconds =
                fmax(channel->settled_seconds, channel->first_frame_seconds) + PATIENCE_SECONDS;
        }
        channel->tuning = before;
        channel->is_locked = false;
    }
    return true;
}

static bool take_step(struct channel *channel, int sample_count, bool is_last) {
    struct analysis_window window = {channel->buffer + SAMPLER_REACH, sample_count,
                                     channel->front_end.rate_out};
    if (!channel->is_locked)
        search(channel, &window, is_last);
    else if (!read_on(channel, &window, is_last))
        return false;
    drop_settled(channel);
    return true;
}

static bool take_whole_steps(struct channel *channel) {
    int window_samples = (int)(WINDOW_SECONDS * channel->front_end.rate_out);
    while (channel->buffer_count >= window_samples + 2 * SAMPLER_REACH)
        if (!take_step(channel, window_samples, false))
            return false;
    return true;
}

bool channel_feed(struct channel *channel, const float *block) {
    channel->buffer_count +=
        front_end_process(&channel->front_end, block, channel->buffer + channel->buffer_count);
    return take_whole_steps(channel);
}

bool channel_finish(struct channel *channel) {
    double end = seconds_of(channel, channel->buffer_count - SAMPLER_REACH);
    int padding = (int)(END_PADDING_SECONDS * channel->front_end.rate_out) + SAMPLER_REACH;
    for (int i = 0; i < padding; i++, channel->buffer_count++)
        channel->buffer[channel->buffer_count] = channel->buffer[channel->buffer_count - 1];
    if (!take_whole_steps(channel))
        return false;
    while (channel->settled_seconds < end)
        if (!take_step(channel, channel->buffer_count - 2 * SAMPLER_REACH, true))
            return false;
    return true;
}

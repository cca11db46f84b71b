#include "libtape/demod/channel.h"

#include <math.h>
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

#define SPEED_MEMORY_SECONDS 1.2     /* about one turn of the wow, which then averages out */
#define LEAST_PROGRESS_SECONDS 0.002 /* under one frame, and over any disagreement on its place */
#define END_PADDING_SECONDS 0.05     /* a frame of long bits, so that the last one is whole */

void channel_init(struct channel *channel, const struct channel_setup *setup) {
    memset(channel, 0, sizeof *channel);
    channel->setup = *setup;
    front_end_init(&channel->front_end, setup->rate, FRONT_END_HIGHEST_RATE);
    channel->tuning.chip_rate = CHIP_RATE_NOMINAL;
    channel->settled_seconds = setup->start_seconds - 0.01;
    channel->heard_seconds = -INFINITY;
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

/* Drops what is settled, so that the next window starts the buffer. */
static void drop_settled(struct channel *channel) {
    double start = position_of(channel, channel->settled_seconds - WARM_UP_SECONDS);
    int count = (int)fmax(0, fmin(start, channel->buffer_count));
    channel->buffer_count -= count;
    channel->buffer_seconds += count / channel->front_end.rate_out;
    memmove(channel->buffer, channel->buffer + count,
            (size_t)channel->buffer_count * sizeof(float));
}

/* Time is kept without what the recorder inserted, so that frames stay evenly spaced. Where there
 * is no data it can catch up with the recording's. */
static void catch_up(struct channel *channel) {
    double seconds = channel->underruns.removed / channel->setup.rate;
    channel->underruns.removed = 0;
    channel->buffer_seconds += seconds;
    channel->settled_seconds += seconds;
}

static void search(struct channel *channel, const struct analysis_window *window, bool is_last) {
    const double from = channel->settled_seconds;
    const struct search_task task = {
        channel->setup.demodulator,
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
        double rate = chips / samples * channel->front_end.rate_out;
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

static struct hypothesis *read_window(struct channel *channel) {
    return demodulator_read(channel->setup.demodulator, &channel->tuning,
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

static bool read_on(struct channel *channel, const struct analysis_window *window, bool is_last) {
    struct demodulator *demodulator = channel->setup.demodulator;
    struct tuning *tuning = &channel->tuning;
    demodulator_open(demodulator, window);
    tuning->chip_rate = demodulator_centre(demodulator, tuning->format, tuning->chip_rate);
    struct tuning before = *tuning;
    bool is_new_lock = channel->tone_chips < 0;
    struct hypothesis *reading = read_window(channel);
    /* Strict framing is surer of where frames are, so it takes over as soon as it fits. */
    if (before.is_loose && reading->sure > 0 &&
        !framing_is_foreign(&reading->segments, tuning->format)) {
        *tuning = before;
        tuning->is_loose = false;
        reading = read_window(channel);
    }
    struct segments *segments = &reading->segments;
    if (tuning->method != before.method)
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

static bool take_ready_blocks(struct channel *channel) {
    const float *block;
    while ((block = underrun_pull(&channel->underruns, channel->front_end.block_size)) != NULL) {
        channel->buffer_count +=
            front_end_process(&channel->front_end, block, channel->buffer + channel->buffer_count);
        if (!take_whole_steps(channel))
            return false;
    }
    return true;
}

bool channel_feed(struct channel *channel, const float *block) {
    underrun_push(&channel->underruns, block, channel->front_end.block_size);
    return take_ready_blocks(channel);
}

bool channel_finish(struct channel *channel) {
    underrun_flush(&channel->underruns, channel->front_end.block_size);
    if (!take_ready_blocks(channel))
        return false;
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

#include "libtape/demod/read_ahead.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The last frame that is passed on may end a frame short of the limit. The next window must hold
 * it, and one before it for the trellis to find its step by. */
enum { SHARED_FRAMES = 3 };

void read_ahead_start(struct read_ahead *ahead, const struct tuning *tuning,
                      const struct analysis_window *window, double overlap) {
    const double frame = frame_chips(&tuning->format->frame, 0) * window->rate / tuning->chip_rate;
    ahead->is_on = true;
    ahead->tuning = *tuning;
    ahead->stride = (int)(window->count - overlap - SHARED_FRAMES * frame);
    ahead->count = ahead->used = 0;
}

struct round {
    const struct read_ahead *ahead;
    const struct analysis_window *first;
};

static void read_one(void *context, size_t index) {
    const struct round *round = context;
    const struct read_ahead *ahead = round->ahead;
    struct early_reading *early = &ahead->readings[index];
    const int number = demodulator_pool_borrow(ahead->pool);
    if (number < 0)
        return;
    early->is_made = true;
    struct demodulator *demodulator = ahead->pool->items[number];
    struct analysis_window window = *round->first;
    window.samples += (int)index * ahead->stride;
    demodulator_open(demodulator, &window);
    early->tuning = ahead->tuning;
    early->tuning.chip_rate =
        demodulator_centre(demodulator, ahead->tuning.format, ahead->tuning.chip_rate);
    const struct segments *read =
        &demodulator_read(demodulator, &early->tuning, -1, false, EFFORT_LEAST)->segments;
    struct segments *kept = &early->hypothesis.segments;
    memcpy(kept->items, read->items, (size_t)read->count * sizeof *read->items);
    kept->count = read->count;
    kept->end_chip = read->end_chip;
    demodulator_pool_return(ahead->pool, number);
}

/* Readings past the end of a file are wasted, so one worker makes none before it is needed. */
static bool read_round(struct read_ahead *ahead, const struct analysis_window *window,
                       int available) {
    const int workers = ahead->parallel != NULL ? (int)ahead->parallel->workers : 1;
    int most = workers > 1 ? 3 * workers : 1;
    most = most < MOST_EARLY_READINGS ? most : MOST_EARLY_READINGS;
    if (ahead->readings == NULL)
        ahead->readings = malloc((size_t)most * sizeof *ahead->readings);
    if (ahead->readings == NULL)
        return false;
    const int whole = 1 + (available - window->count) / ahead->stride;
    ahead->count = whole < most ? whole : most;
    ahead->used = 0;
    for (int i = 0; i < most; i++)
        ahead->readings[i].is_made = false;
    parallel_for(ahead->parallel, (size_t)ahead->count, read_one, &(struct round){ahead, window});
    return true;
}

/* Drops the segments up to the one that repeats `last`, a frame of the window before. Returns
 * whether one does. */
static bool join(const struct read_ahead *ahead, struct segments *segments) {
    const struct segment *last = &ahead->last;
    const float chip = (last->to - last->from) / (float)(last->end - last->start);
    /* A quarter of a bit, which is under a chip where polarity counts. */
    const float reach = chip * (float)bit_chips(&ahead->tuning.format->frame, 1) / 4;
    const float end = last->to - (float)ahead->stride;
    int at = 0;
    while (at < segments->count && segments->items[at].to < end - reach)
        at++;
    const struct segment *same = &segments->items[at];
    if (at == segments->count || same->to > end + reach || !same->is_frame || !same->is_sound ||
        same->payload != last->payload || same->polarity != last->polarity)
        return false;
    segments->first_chip = same->end;
    segments->count -= at + 1;
    memmove(segments->items, same + 1, (size_t)segments->count * sizeof *same);
    return true;
}

struct early_reading *read_ahead_next(struct read_ahead *ahead,
                                      const struct analysis_window *window, int available) {
    if (ahead->used == ahead->count && !read_round(ahead, window, available))
        return NULL;
    struct early_reading *early = &ahead->readings[ahead->used++];
    if (!early->is_made || !join(ahead, &early->hypothesis.segments))
        return NULL;
    hypothesis_assess(&early->hypothesis, ahead->tuning.format, &ahead->tuning.format->frame);
    return demodulator_is_content(&early->tuning, &early->hypothesis) ? early : NULL;
}

void read_ahead_free(struct read_ahead *ahead) {
    free(ahead->readings);
}

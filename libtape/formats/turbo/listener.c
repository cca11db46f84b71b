/* Turbo's place in the decoder. A few times a second it tests a short piece of sound for the
 * beacon, and skips the rest. Only behind a beacon does it read every sample.
 *
 *     samples -> beacon -> follower (slicer -> index -> take) -> records
 */
#include "libtape/formats/turbo/turbo.h"

#include "libtape/formats/turbo/follower.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PROBE_SECONDS 0.3

enum {
    BATCH = 1024,
    /* A beacon in the middle of a program may be its own bytes, or a new tape after a cut one.
     * A second follower takes it up, so that neither is lost. */
    FOLLOWERS = 2,
    /* The first piece that shows a beacon may hold only part of one. */
    PIECES_TO_LEARN_FROM = 2,
};

struct turbo_listener {
    size_t decimation; /* samples of the recording in one of ours */
    double rate;
    float partial_sum;
    size_t partial_count;
    uint64_t sample; /* how many of ours have passed */

    size_t probe_period, piece_size;
    float piece[BEACON_MOST_SAMPLES];
    unsigned beacons_in_a_row;

    struct follower followers[FOLLOWERS];
};

static void *open_listener(double rate, listener_found *found, void *context) {
    struct turbo_listener *listener = calloc(1, sizeof *listener);
    if (listener != NULL) {
        listener->decimation = (size_t)ceil(rate / BEACON_HIGHEST_RATE);
        listener->rate = rate / (double)listener->decimation;
        listener->probe_period = (size_t)(PROBE_SECONDS * listener->rate);
        listener->piece_size = beacon_piece_size(listener->rate);
        for (size_t i = 0; i < FOLLOWERS; i++) {
            listener->followers[i].found = found;
            listener->followers[i].context = context;
        }
    }
    return listener;
}

static bool any_follower_is(const struct turbo_listener *listener, enum follower_state state) {
    for (size_t i = 0; i < FOLLOWERS; i++)
        if (listener->followers[i].state == state)
            return true;
    return false;
}

static bool is_following(const struct turbo_listener *listener) {
    return any_follower_is(listener, FOLLOWER_SEEKING) ||
           any_follower_is(listener, FOLLOWER_WAITING) ||
           any_follower_is(listener, FOLLOWER_TAKING);
}

static void probe(struct turbo_listener *listener) {
    struct beacon beacon;
    if (any_follower_is(listener, FOLLOWER_WAITING) ||
        !beacon_find(listener->piece, listener->rate, &beacon)) {
        listener->beacons_in_a_row = 0;
        return;
    }
    if (++listener->beacons_in_a_row > PIECES_TO_LEARN_FROM)
        return;
    enum follower_state spare =
        any_follower_is(listener, FOLLOWER_SEEKING) ? FOLLOWER_SEEKING : FOLLOWER_IDLE;
    for (size_t i = 0; i < FOLLOWERS; i++) {
        if (listener->followers[i].state == spare) {
            follower_start(&listener->followers[i], listener->rate,
                           (double)listener->sample / listener->rate, &beacon);
            return;
        }
    }
}

/* Takes `*count` of the recording's samples or fewer, and makes `most` of ours or fewer, each the
 * sum of `decimation`. Returns how many it made, and leaves how many it took in `*count`. */
static size_t decimate(struct turbo_listener *listener, const float *samples, size_t *count,
                       float *out, size_t most) {
    if (listener->decimation == 1) {
        *count = most < *count ? most : *count;
        memcpy(out, samples, *count * sizeof *out);
        return *count;
    }
    size_t taken = 0, made = 0;
    while (taken < *count && made < most) {
        listener->partial_sum += samples[taken++];
        if (++listener->partial_count == listener->decimation) {
            out[made++] = listener->partial_sum;
            listener->partial_sum = 0;
            listener->partial_count = 0;
        }
    }
    *count = taken;
    return made;
}

/* The same, for samples that nothing will look at. */
static size_t skip(struct turbo_listener *listener, size_t *count, size_t most) {
    size_t wanted = most * listener->decimation - listener->partial_count;
    *count = wanted < *count ? wanted : *count;
    size_t passed = listener->partial_count + *count;
    listener->partial_count = passed % listener->decimation;
    listener->partial_sum = 0;
    return passed / listener->decimation;
}

/* Takes samples as far as the next change of activity. */
static bool take_some(struct turbo_listener *listener, const float *samples, size_t *count) {
    size_t phase = listener->sample % listener->probe_period;
    bool is_probing = phase < listener->piece_size;
    size_t most = (is_probing ? listener->piece_size : listener->probe_period) - phase;
    if (!is_probing && !is_following(listener)) {
        listener->sample += skip(listener, count, most);
        return true;
    }
    float batch[BATCH];
    float *ours = is_probing ? listener->piece + phase : batch;
    size_t made = decimate(listener, samples, count, ours, most < BATCH ? most : BATCH);
    listener->sample += made;
    for (size_t i = 0; i < FOLLOWERS; i++)
        if (!follower_feed(&listener->followers[i], ours, made))
            return false;
    if (is_probing && phase + made == listener->piece_size)
        probe(listener);
    return true;
}

static bool feed_listener(void *state, const float *samples, size_t count) {
    while (count > 0) {
        size_t taken = count;
        if (!take_some(state, samples, &taken))
            return false;
        samples += taken;
        count -= taken;
    }
    return true;
}

static bool close_listener(void *state) {
    struct turbo_listener *listener = state;
    bool succeeded = true;
    for (size_t i = 0; i < FOLLOWERS; i++)
        succeeded &= follower_stop(&listener->followers[i]);
    free(listener);
    return succeeded;
}

const struct listener turbo_listener = {open_listener, feed_listener, close_listener,
                                        turbo_is_loader};

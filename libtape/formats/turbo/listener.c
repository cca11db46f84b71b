/* Turbo's place in the decoder. A few times a second it tests a short piece of sound for the
 * beacon, and skips the rest. Only behind a beacon does it read every sample.
 *
 *     samples -> front end -> beacon -> follower (slicer -> index -> take) -> records
 */
#include "libtape/formats/turbo/turbo.h"

#include "libtape/dsp/front_end.h"
#include "libtape/formats/turbo/follower.h"

#include <stdlib.h>
#include <string.h>

/* Two probes fall in the shortest beacon, even at the highest speed. */
#define PROBE_SECONDS 0.3

enum {
    /* A beacon in the middle of a program may be its own bytes, or a new tape after a cut one.
     * A second follower takes it up, so that neither is lost. */
    FOLLOWERS = 2,
    /* The first piece that shows a beacon may hold only part of one. */
    PIECES_TO_LEARN_FROM = 2,
};

struct turbo_listener {
    struct front_end front_end;
    float block[FRONT_END_MOST_BLOCK];
    size_t filled;
    size_t blocks; /* how many have passed */

    /* A probe begins every so many blocks. */
    size_t probe_blocks;
    size_t piece_size, piece_filled;
    float piece[BEACON_MOST_SAMPLES + FRONT_END_SETTLING + FRONT_END_MOST_BLOCK];
    unsigned beacons_in_a_row;

    struct follower followers[FOLLOWERS];
};

static void *open_listener(double rate, listener_found *found, void *context) {
    struct turbo_listener *listener = calloc(1, sizeof *listener);
    if (listener != NULL) {
        front_end_init(&listener->front_end, rate, BEACON_HIGHEST_RATE);
        listener->probe_blocks = (size_t)(PROBE_SECONDS * rate / listener->front_end.block_size);
        listener->piece_size = beacon_piece_size(listener->front_end.rate_out);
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

/* The piece ends with the last block. */
static void probe(struct turbo_listener *listener) {
    const struct front_end *front_end = &listener->front_end;
    float *piece = listener->piece + listener->piece_filled - listener->piece_size;
    struct beacon beacon;
    if (any_follower_is(listener, FOLLOWER_WAITING) ||
        !beacon_find(piece, front_end->rate_out, &beacon)) {
        listener->beacons_in_a_row = 0;
        return;
    }
    if (++listener->beacons_in_a_row > PIECES_TO_LEARN_FROM)
        return;
    const double block_seconds = front_end->block_size / (front_end->factor * front_end->rate_out);
    enum follower_state spare =
        any_follower_is(listener, FOLLOWER_SEEKING) ? FOLLOWER_SEEKING : FOLLOWER_IDLE;
    for (size_t i = 0; i < FOLLOWERS; i++) {
        if (listener->followers[i].state == spare) {
            follower_start(&listener->followers[i], front_end->rate_out,
                           (double)listener->blocks * block_seconds, &beacon);
            return;
        }
    }
}

/* The decimator needs a few samples to forget what came before those that were skipped. */
static bool is_probing(const struct turbo_listener *listener) {
    return listener->piece_filled < listener->piece_size + FRONT_END_SETTLING;
}

static bool take_block(struct turbo_listener *listener) {
    float samples[FRONT_END_MOST_BLOCK];
    size_t count = 0;
    if (is_probing(listener) || is_following(listener))
        count = (size_t)front_end_process(&listener->front_end, listener->block, samples);
    listener->blocks++;
    listener->filled = 0;
    for (size_t i = 0; i < FOLLOWERS; i++)
        if (!follower_feed(&listener->followers[i], samples, count))
            return false;
    if (is_probing(listener)) {
        memcpy(listener->piece + listener->piece_filled, samples, count * sizeof *samples);
        listener->piece_filled += count;
        if (!is_probing(listener))
            probe(listener);
    }
    if (listener->blocks % listener->probe_blocks == 0)
        listener->piece_filled = 0;
    return true;
}

static bool feed_listener(void *state, const float *samples, size_t count) {
    struct turbo_listener *listener = state;
    while (count > 0) {
        size_t room = (size_t)listener->front_end.block_size - listener->filled;
        size_t taken = count < room ? count : room;
        if (is_probing(listener) || is_following(listener))
            memcpy(listener->block + listener->filled, samples, taken * sizeof *samples);
        listener->filled += taken;
        samples += taken;
        count -= taken;
        if (taken == room && !take_block(listener))
            return false;
    }
    return true;
}

static bool close_listener(void *state) {
    struct turbo_listener *listener = state;
    bool succeeded = true;
    if (listener->filled > 0 && is_following(listener)) {
        for (size_t i = listener->filled; i < (size_t)listener->front_end.block_size; i++)
            listener->block[i] = listener->block[i - 1];
        succeeded = take_block(listener);
    }
    for (size_t i = 0; i < FOLLOWERS; i++)
        succeeded &= follower_stop(&listener->followers[i]);
    free(listener);
    return succeeded;
}

const struct listener turbo_listener = {open_listener, feed_listener, close_listener,
                                        turbo_is_loader};

#include "libtape/formats/turbo/follower.h"

#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/turbo.h"

#include <math.h>
#include <string.h>

/* After a beacon: time enough for the longest index, played slowly. */
#define PATIENCE_SECONDS 20.0

/* A note of music can pass for a beacon, and following is dear. So it stops after this long with no
 * sign of a beacon or an index; most dropouts are shorter. */
#define SILENCE_SECONDS 0.5

/* Through a dropout the cycles are guesses, so tape time is only nearly right. */
#define TIME_LEEWAY 0.3
#define TIME_STRETCH 1.1

void follower_start(struct follower *follower, double rate, double seconds,
                    const struct beacon *beacon) {
    const bool resumes =
        follower->has_paused && seconds < follower->last_beacon_seconds + PATIENCE_SECONDS;
    if (follower->state == FOLLOWER_IDLE && !resumes)
        follower->first_beacon_seconds = seconds;
    follower->state = FOLLOWER_SEEKING;
    follower->seconds = follower->last_beacon_seconds = follower->last_sign_seconds = seconds;
    slicer_start(&follower->slicer, rate, beacon);
}

static bool finish(struct follower *follower) {
    bool succeeded = !follower->kinds.failed;
    if (succeeded && follower->state > FOLLOWER_SEEKING) {
        struct take_timing *timing = &follower->take.timing;
        timing->end_seconds = fmin(timing->end_seconds, follower->seconds);
        timing->start_seconds = fmin(timing->start_seconds, timing->end_seconds);
        succeeded =
            take_report(&follower->take, &follower->kinds, follower->found, follower->context);
    }
    bytes_free(&follower->kinds);
    follower->cycle = 0;
    follower->has_paused = follower->state == FOLLOWER_SEEKING;
    follower->state = FOLLOWER_IDLE;
    return succeeded;
}

/* A take has two beacons, each followed by a copy of the index, and the first may fill the pause.
 * Any tone further back belongs to something else, such as the end of the program before. */
static double take_start_seconds(const struct follower *follower, double index_end_seconds) {
    double period = index_end_seconds - follower->last_beacon_seconds;
    bool is_own = follower->last_beacon_seconds - follower->first_beacon_seconds <
                  (period + TURBO_PAUSE_SECONDS / follower->slicer.speed) * TIME_STRETCH;
    return is_own ? follower->first_beacon_seconds : follower->last_beacon_seconds;
}

/* The index has been read from the cycles before `follower->cycle`. */
static void start_take(struct follower *follower) {
    double heard_since = 0;
    for (size_t i = follower->cycle; i < follower->kinds.size; i++)
        heard_since += code_seconds(follower->kinds.data[i]);
    double wait = follower->take.index.wait_ms / 1000.0;
    double length = follower->take.index.length_ms / 1000.0;
    double speed = follower->slicer.speed;
    double end = follower->seconds + (wait + length - heard_since) / speed;
    double start = take_start_seconds(follower, follower->seconds - heard_since / speed);
    take_start(&follower->take, (struct take_timing){start, end, speed});
    follower->wait = wait - TIME_LEEWAY;
    follower->left = (wait + length) * TIME_STRETCH + TIME_LEEWAY;
    follower->state = FOLLOWER_WAITING;
}

static bool is_beacon(const uint8_t bytes[INDEX_PREFIX_SIZE]) {
    for (size_t i = 0; i < INDEX_PREFIX_SIZE; i++)
        if (bytes[i] != CODE_BEACON)
            return false;
    return true;
}

static void seek_index(struct follower *follower, bool is_final) {
    struct bytes *kinds = &follower->kinds;
    uint8_t bytes[INDEX_MOST_SIZE];
    size_t cycle = 0;
    for (; cycle < kinds->size; cycle++) {
        size_t count = kinds->size - cycle;
        code_read(kinds->data + cycle, count, bytes, INDEX_PREFIX_SIZE);
        size_t size = index_size(bytes);
        if (size > 0 || is_beacon(bytes))
            follower->last_sign_seconds = follower->seconds;
        size_t used = code_read(kinds->data + cycle, count, bytes, size);
        if (!is_final && (used == count || count < INDEX_PREFIX_SIZE * CODE_MOST_CYCLES))
            break;
        if (index_read(bytes, size, &follower->take.index)) {
            follower->cycle = cycle + used;
            start_take(follower);
            return;
        }
    }
    if (cycle > 0) {
        kinds->size -= cycle;
        memmove(kinds->data, kinds->data + cycle, kinds->size);
    }
}

static bool is_over(const struct follower *follower) {
    if (follower->state == FOLLOWER_SEEKING)
        return follower->seconds > fmin(follower->last_beacon_seconds + PATIENCE_SECONDS,
                                        follower->last_sign_seconds + SILENCE_SECONDS);
    return follower->left < 0 || take_is_complete(&follower->take);
}

static void advance(struct follower *follower, bool is_final) {
    if (follower->state == FOLLOWER_SEEKING)
        seek_index(follower, is_final);
    size_t lookahead = is_final ? 0 : TAKE_LOOKAHEAD;
    while (follower->state != FOLLOWER_SEEKING && !is_over(follower) &&
           follower->cycle + lookahead < follower->kinds.size) {
        if (follower->wait <= 0) {
            follower->state = FOLLOWER_TAKING;
            take_look(&follower->take, &follower->kinds, follower->cycle);
        }
        double seconds = code_seconds(follower->kinds.data[follower->cycle++]);
        follower->wait -= seconds;
        follower->left -= seconds;
    }
}

bool follower_feed(struct follower *follower, const float *samples, size_t count) {
    if (follower->state == FOLLOWER_IDLE)
        return true;
    slicer_feed(&follower->slicer, samples, count, &follower->kinds);
    follower->seconds += (double)count / follower->slicer.rate;
    advance(follower, false);
    return is_over(follower) || follower->kinds.failed ? finish(follower) : true;
}

bool follower_stop(struct follower *follower) {
    if (follower->state == FOLLOWER_IDLE)
        return true;
    slicer_flush(&follower->slicer, &follower->kinds);
    advance(follower, true);
    return finish(follower);
}

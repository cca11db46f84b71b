#include "tools/jobs/verify/reel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "libtape/base/array.h"

enum { CHUNK_FRAMES = 2048, LANES = 8 };

static uint64_t place_of(const struct reel *reel, double seconds) {
    return (uint64_t)(fmax(seconds, 0) * reel->source->rate);
}

size_t reel_index(const struct reel *reel, double seconds) {
    const uint64_t place = place_of(reel, seconds);
    if (place <= reel->first)
        return 0;
    return place - reel->first < reel->count ? (size_t)(place - reel->first) : reel->count;
}

static void forget_before(struct reel *reel, double seconds) {
    const size_t old = reel_index(reel, seconds);
    if (old == 0)
        return;
    reel->count -= old;
    reel->first += old;
    memmove(reel->samples, reel->samples + old, reel->count * sizeof *reel->samples);
}

static int16_t to_sound_card(float sample) {
    return (int16_t)((sample > 1 ? 1 : sample < -1 ? -1 : sample) * INT16_MAX);
}

static bool read_more(struct reel *reel, struct tape_error *error) {
    float frames[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    size_t count = 0;
    if (!audio_source_read(reel->source, frames, CHUNK_FRAMES, &count, error))
        return false;
    if (!array_reserve(&reel->samples, &reel->capacity, reel->count + count, sizeof *reel->samples))
        return tape_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        reel->samples[reel->count++] =
            to_sound_card(frames[i * reel->source->channels + reel->channel]);
    reel->at_end = count < CHUNK_FRAMES;
    return true;
}

bool reel_wind(struct reel *reel, double from, double to, struct tape_error *error) {
    if (place_of(reel, to - from) > REEL_MOST_SAMPLES - 2 * CHUNK_FRAMES)
        return tape_fail(error,
                         "a record of %.0f minutes is too long to hold at %u Hz; resample it, as "
                         "with `sox IN -r 44100 OUT.wav`",
                         (to - from) / 60, reel->source->rate);
    for (;;) {
        forget_before(reel, from);
        if (reel->at_end || reel->first + reel->count >= place_of(reel, to))
            return true;
        if (!read_more(reel, error))
            return false;
    }
}

void reel_free(struct reel *reel) {
    free(reel->samples);
    *reel = (struct reel){0};
}

static size_t play_samples(void *context, float *samples, size_t capacity) {
    struct reel_player *player = context;
    const size_t left = player->end - player->next;
    const size_t count = left < capacity ? left : capacity;
    if (count == 0)
        return 0;
    const int16_t *from = player->reel->samples + player->next;
    const float scale = player->scale;
    size_t i = 0;
    /* The fixed inner loop is what makes compilers use vector instructions. */
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++)
            samples[i + lane] = scale * (float)from[i + lane];
    }
    for (; i < count; i++)
        samples[i] = scale * (float)from[i];
    player->next += count;
    return count;
}

struct cassette_signal reel_play(const struct reel *reel, double from, double to,
                                 struct playback playback, struct reel_player *player) {
    *player = (struct reel_player){reel, reel_index(reel, from), reel_index(reel, fmax(from, to)),
                                   (float)(playback.gain / INT16_MAX)};
    return (struct cassette_signal){reel->source->rate * playback.speed, play_samples, player,
                                    playback.board, playback.volts};
}

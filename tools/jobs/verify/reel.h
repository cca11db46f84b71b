/* One channel of the stretch of a recording that is being loaded, kept so that it can be played
 * again. It only winds forwards, so a long recording needs no more memory than its longest record.
 */
#pragma once

#include "emu/cassette.h"
#include "libtape/audio/source.h"

/* 512 MiB: over 90 minutes at 48 kHz, and 23 at 192 kHz. */
enum { REEL_MOST_SAMPLES = 256 * 1024 * 1024 };

/* Set the first two, and the rest to zero. The source remains the caller's. */
struct reel {
    struct audio_source *source;
    unsigned channel;

    int16_t *samples; /* as a sound card would play them */
    size_t count, capacity;
    uint64_t first; /* the place of samples[0] in the recording */
    bool at_end;
};

/* Holds the recording between these times, as far as it goes, and forgets what lies before. */
bool reel_wind(struct reel *reel, double from, double to, struct tape_error *error);
void reel_free(struct reel *reel);

/* The index in `samples` for a time in the recording, or the nearest that there is. */
size_t reel_index(const struct reel *reel, double seconds);

/* A deck's controls, which are both 1 for the recording as it is, and what it is plugged into. */
struct playback {
    double speed;
    double gain; /* negative to invert */
    enum tanex_board board;
    double volts; /* at full scale */
};

struct reel_player {
    const struct reel *reel;
    size_t next, end;
    float scale;
};

/* A signal for the machine, which reads through `player`. */
struct cassette_signal reel_play(const struct reel *reel, double from, double to,
                                 struct playback playback, struct reel_player *player);

/* A tape deck that plays any audio source into a machine's cassette input.
 *
 *     struct deck deck;
 *     deck_insert(&deck, machine, source, NULL);
 *     machine_play_tape(machine);
 *     machine_run_for(machine, 30);
 *     bool read_well = deck_check(&deck, &error);
 */
#pragma once

#include "emu/machine.h"
#include "libtape/audio/source.h"

/* Zero means the default. */
struct deck_options {
    double speed;     /* 1.03 is 3% fast */
    double gain;      /* negative to invert */
    uint32_t channel; /* counted from 1; by default the first, unless another is much louder */
};

struct deck {
    struct audio_source *source;
    struct deck_options options;
    uint32_t channel; /* the one being played, counted from 0 */
    double energy[AUDIO_MAX_CHANNELS];
    bool ended, failed;
    struct tape_error error;
};

/* Passes over the next so many seconds of a source. `name` is for messages. */
bool deck_wind(struct audio_source *source, const char *name, double seconds,
               struct tape_error *error);

/* Puts the tape in, paused. `deck` and `source` must last while the machine plays it, and the
 * source remains the caller's to close. `options` may be NULL. */
void deck_insert(struct deck *deck, struct machine *machine, struct audio_source *source,
                 const struct deck_options *options);

/* False if the source failed. The machine takes that for the end of the tape. */
bool deck_check(const struct deck *deck, struct tape_error *error);

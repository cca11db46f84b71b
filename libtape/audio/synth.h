/* The synthesiser: half-cycles in, samples out.
 *
 * Every edge is placed between samples at its exact time, so a tape has the same timing at
 * any sample rate and however long it is.
 */
#pragma once

#include "libtape/audio/source.h"
#include "libtape/formats/pulses.h"

enum synth_shape {
    /* Jumps at each edge, and then keeps rising to the next. An input that differentiates, as two
     * of the three TANEX boards do, makes false edges of the ripple and droop on a flat top. */
    SYNTH_RAMP,
    SYNTH_ROUNDED, /* a band-limited square wave: steep crossings, and nothing to alias */
    SYNTH_SQUARE,  /* flat tops, with edges as sharp as the sample rate allows */
    SYNTH_SINE,    /* half a sine wave for each half-cycle */
};

#define SYNTH_DEFAULT_RATE 44100
#define SYNTH_DEFAULT_LEVEL 0.7 /* 3 dB of headroom, for the overshoot of a resampler */

/* Zero means the default in every field. */
struct synth_options {
    uint32_t rate;
    uint32_t channels; /* all carry the same signal; 1 by default */
    double level;      /* no sample goes past this fraction of full scale */
    enum synth_shape shape;
    bool invert;
};

/* Plays `pulses`, which must stay unchanged until the source is closed. `options` may be NULL. */
struct audio_source *synth_open(const struct pulses *pulses, const struct synth_options *options,
                                struct tape_error *error);

/* The same, but the source takes over the pulses' memory and leaves `*pulses` empty, even if it
 * fails. */
struct audio_source *synth_adopt(struct pulses *pulses, const struct synth_options *options,
                                 struct tape_error *error);

/* In seconds; infinite if there is only silence. It sets the bandwidth that the tape needs. */
double synth_shortest_half_cycle(const struct pulses *pulses);

/* Reads a window of one channel in a given format near a given speed, through whichever of the
 * demodulators suits the format's bits. It holds all the working memory, and nothing that outlasts
 * a window, so channels share one. */
#pragma once

#include "libtape/demod/bit_clock.h"
#include "libtape/demod/hypothesis.h"
#include "libtape/demod/long_bits.h"
#include "libtape/demod/ook_detector.h"
#include "libtape/demod/phase_lock.h"
#include "libtape/demod/short_bits.h"
#include "libtape/formats/format.h"

/* What is known of the signal, and is carried from one window to the next. */
struct tuning {
    const struct format *format;
    double chip_rate;
    bool is_trained; /* false until tilt or equaliser has been found */
    float tilt;      /* the amplitude of the high tone over the low */
    struct equaliser equaliser;
    bool is_ook; /* the last window was read by the low tone alone */
};

struct demodulator {
    struct analysis_window window;
    double tracked_rate; /* the chip rate for which `track` holds */
    enum sampling { SAMPLED_EVENLY, SAMPLED_ON_TRACK, SAMPLED_IN_LOCK } sampling;
    struct chip_samples chips;
    struct speed_track track;
    struct phase_lock lock;
    struct trellis trellis;
    struct tone_filters filters;
    struct long_bits long_bits;
    struct bit_clock bit_clock;
    struct ook_detector ook_detector;
    struct edges edges;
    struct hypothesis hypotheses[2];
};

void demodulator_open(struct demodulator *demodulator, const struct analysis_window *window);

/* Seeks the chip rate within 12% of this one. `format` may be NULL. */
const struct speed_track *demodulator_track(struct demodulator *demodulator,
                                            const struct format *format, double chip_rate);

/* The same, but if the line lies well to one side, again around it. Returns the rate that it
 * used. */
double demodulator_centre(struct demodulator *demodulator, const struct format *format,
                          double chip_rate);

/* Reads from `first` samples into the window, and improves the tuning, all but its chip rate. */
const struct segments *demodulator_read(struct demodulator *demodulator, struct tuning *tuning,
                                        double first, bool follows_on);

/* Where a chip of the last reading lies in the window, in samples. */
double demodulator_position(const struct demodulator *demodulator, int chip);

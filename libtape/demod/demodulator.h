/* Reads a window of one channel in a given format, near a given speed.
 *
 * A *method* is a clock and a detector. The methods that suit the format's bits are tried in turn
 * until one is sure of its reading; the best reading is kept, and weighed with the others. The
 * demodulator holds all the working memory and nothing that outlasts a window, so a reading
 * does not depend on which one made it. */
#pragma once

#include "libtape/demod/bit_clock.h"
#include "libtape/demod/cycle_clock.h"
#include "libtape/demod/framing.h"
#include "libtape/demod/hypothesis.h"
#include "libtape/demod/long_bits.h"
#include "libtape/demod/ook_detector.h"
#include "libtape/demod/phase_lock.h"
#include "libtape/demod/short_bits.h"
#include "libtape/demod/speed_track.h"

struct method;

/* What is known of the signal, and is carried from one window to the next. */
struct tuning {
    const struct format *format;
    double chip_rate;
    bool is_loose;               /* see framing.h */
    const struct method *method; /* that read the last window best; NULL before the first */
    float tilt;                  /* the amplitude of the high tone over the low */
    bool has_equaliser;
    bool was_clean; /* the last window that it read had too little noise to matter */
    struct equaliser equaliser;
};

enum effort {
    EFFORT_LEAST,    /* only the first method */
    EFFORT_QUICK,    /* only the methods that are worth trying on a mere guess at the format */
    EFFORT_THOROUGH, /* all that may help */
};

struct demodulator {
    struct analysis_window window;

    /* What the working memory holds, so that readings can share it. */
    double tracked_rate, cycles_rate;
    int cycles_bit_chips;
    const struct method *sampled_for;

    struct chip_samples chips;
    struct speed_track track;
    struct cycle_clock cycles;
    struct clock_lines cycle_lines;
    float cycle_positions[2 * MOST_CHIPS];
    struct trellis trellis;
    struct tone_filters filters;
    union { /* each is needed only within one call */
        struct phase_lock lock;
        struct long_bits long_bits;
        struct bit_clock bit_clock;
        struct ook_detector ook_detector;
        struct edges edges;
    };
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

/* Whether the signal's cycles are regular enough, somewhere, to be bits of this format. */
bool demodulator_hears_cycles(struct demodulator *demodulator, const struct format *format,
                              double chip_rate);

/* Reads from `first` samples into the window, where a segment ended if `follows_on`; or, if `first`
 * is negative, from wherever in the data the window starts. Improves the tuning, all but its chip
 * rate. The result lasts until the next reading. */
struct hypothesis *demodulator_read(struct demodulator *demodulator, struct tuning *tuning,
                                    double first, bool follows_on, enum effort effort);

/* Whether a reading is by the first method, and so good that no effort would add to it. */
bool demodulator_is_content(const struct tuning *tuning, const struct hypothesis *reading);

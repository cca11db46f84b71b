/* Follows the speed of a tape through wow, drift and dropouts, knowing nothing of its format.
 *
 * The track is the likeliest path of the lines through a spectrogram, within 12% of the rate at
 * which the window was evenly sampled. */
#pragma once

#include "libtape/demod/clock_line.h"

enum {
    TRACK_HOP = 16, /* samples of the line to a column of the spectrogram */
    MOST_TRACK_HOPS = MOST_LINE_SAMPLES / TRACK_HOP + 1,
    TRACK_BINS = 128,
    TRACK_REACH = 4, /* the most bins that the speed glides in a hop */
};

struct speed_track {
    /* What speed_track_find gives. */
    struct clock_lines lines;
    double phase[MOST_LINE_SAMPLES]; /* chips gained on the even sampling so far */
    float usual_ratio; /* of the true chip rate to the even one, where there is a line */
    float clear_chips; /* how long there is a line that stands above the noise */
    float strength;    /* the line's amplitude, summed over that time */

    float power[MOST_TRACK_HOPS][TRACK_BINS];
    float energy[MOST_TRACK_HOPS], usual_energy[MOST_TRACK_HOPS];
    float best[MOST_TRACK_HOPS][TRACK_BINS + 2 * TRACK_REACH];
    float path[MOST_TRACK_HOPS], smooth_path[MOST_TRACK_HOPS];
};

void speed_track_find(struct speed_track *track, const struct chip_samples *even,
                      bool with_low_tone);

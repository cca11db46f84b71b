/* The sound around each byte that was not read clearly, from a second pass over the recordings. */
#pragma once

#include "tools/cli/decode/scan.h"

enum { WAVEFORMS_MOST = 2000, WAVEFORM_MOST_POINTS = 1536 };

struct waveform {
    size_t file, offset;
    struct tape_place place;
    uint64_t first_frame;
    size_t stride; /* frames from one point to the next */
    size_t count, wanted;
    float points[WAVEFORM_MOST_POINTS];
};

struct waveforms {
    struct waveform *items; /* in order of time on tape; the caller frees them */
    size_t count;
};

/* If there are more than WAVEFORMS_MOST such bytes, the doubtful ones come first. */
bool waveforms_collect(const struct scan *scan, struct waveforms *waveforms,
                       struct tape_error *error);

/* How long a bit of this value lasts at the speed of the file's take at `place`. */
double waveform_bit_seconds(const struct recovered_file *file, struct tape_place place,
                            unsigned bit);

/* The file's take that `place` lies in or nearest to. */
const struct recovered_take *waveform_take(const struct recovered_file *file,
                                           struct tape_place place);

/* Finds the first data in a window, its speed and its format. It tries what it found last; then,
 * if that does not convince, each speed at which there is a line, in each format. */
#pragma once

#include "libtape/demod/demodulator.h"

struct format_list {
    const struct format *const *items;
    size_t count;
};

struct search_result {
    struct tuning tuning;
    double first; /* where its first frame is, in samples of the window */
};

/* Looks from `first` samples into the window. `previous` may have no format, but has a chip
 * rate. */
bool search_window(struct demodulator *demodulator, const struct analysis_window *window,
                   double first, const struct format_list *formats, const struct tuning *previous,
                   struct search_result *result);

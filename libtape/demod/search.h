/* Finds the first data in a window, its speed and its format. It tries what it found last; then,
 * if that does not convince, each speed at which there is a line, in each format. */
#pragma once

#include "libtape/demod/demodulator.h"

struct search_result {
    struct tuning tuning;
    double first; /* where its first frame is, in samples of the window */
    double until; /* where data in another format takes over; infinite if none was found */
};

/* Looks from `first` samples into the window. `previous` may have no format, but has a chip
 * rate. */
bool search_window(struct demodulator *demodulator, const struct analysis_window *window,
                   double first, const struct format_list *formats, const struct tuning *previous,
                   struct search_result *result);

/* Finds the first data in a window, its speed and its format. If the survey shows a sign of any, it
 * tries what it found last; then, if that does not convince, each speed at which there is a line,
 * in each format. */
#pragma once

#include "libtape/demod/demodulator.h"

struct search_task {
    struct demodulator *demodulator;
    const struct format_list *formats;
    const struct tuning *previous; /* may have no format, but has a chip rate */
    double first;                  /* where to look from, in samples of the window */
    bool may_resume;               /* the previous data was lost so lately that it may come back */
    bool is_whole_recording;       /* which may be too short for the survey */
};

struct search_result {
    struct tuning tuning; /* has no format if only a leader was found, and nothing before it */
    double first;         /* where the first frame is, or that leader ends */
    double until;         /* where data in another format may take over; or infinite */
};

/* A leader is reported only if it ends this far into the window. */
#define SEARCH_LEADER_SECONDS 0.6

bool search_window(const struct search_task *task, const struct analysis_window *window,
                   struct search_result *result);

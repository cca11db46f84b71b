/* How far speed and level can stray before a load fails. */
#pragma once

#include "tools/jobs/verify/attempt.h"

/* The ends of the search. Speeds are per cent, and levels decibels, of the recording as it is. */
enum {
    MARGIN_SLOWEST = 40,
    MARGIN_FASTEST = 220,
    MARGIN_QUIETEST = -60,
    MARGIN_LOUDEST = 60,
};

enum polarity { POLARITY_NORMAL, POLARITY_INVERTED, POLARITY_COUNT };

struct margin_range {
    int low, high; /* inclusive */
};

struct margins {
    bool loads; /* at some setting; if not, the ranges mean nothing */
    struct margin_range speed, level;
};

/* Finds a setting that loads, trying the recording's own first, and from there varies the speed and
 * the level in turn. It takes about thirty loads. */
struct margins margins_measure(const struct load_plan *plan, enum polarity polarity,
                               struct machine *machine);

/* The settings that suit both. */
struct margins margins_common(struct margins first, struct margins second);

/* How far speed and level can stray before a load fails, and which boards it suits. */
#pragma once

#include "libtape/base/parallel.h"
#include "tools/jobs/verify/attempt.h"

/* The ends of the search. Speeds are per cent, and levels decibels, of the recording as it is. For
 * a board, the voltage at full scale goes from 1 mV to 3.2 V, more than a headphone socket has. */
enum {
    MARGIN_SLOWEST = 40,
    MARGIN_FASTEST = 220,
    MARGIN_QUIETEST = -60,
    MARGIN_LOUDEST = 60,
    MARGIN_LEAST_DBV = -60,
    MARGIN_MOST_DBV = 10,
};

/* The peak at full scale to start from: the middle, by ratio, of the 0.1 to 1 V at which the
 * default wave suits every board. */
#define USUAL_VOLTS 0.3

enum polarity { POLARITY_NORMAL, POLARITY_INVERTED, POLARITY_COUNT };

struct margin {
    bool loads;    /* at some setting; if not, the rest means nothing */
    int low, high; /* inclusive */
    bool is_open;  /* `high` is only where the search stopped */
};

struct margins {
    struct margin speed[POLARITY_COUNT], level[POLARITY_COUNT];
    struct margin dbv[TANEX_BOARD_END][POLARITY_COUNT]; /* for each real board */
};

/* One load, with the reel wound to it. */
struct margin_subject {
    const struct load_plan *plan;
    const struct reel *reel;
    struct playback playback;        /* as recorded, through the input that the user chose */
    const struct parallel *parallel; /* may be NULL */
};

/* Finds a setting that loads, trying the recording's own first, and from there varies one control
 * at a time. Both return false if memory runs out. */
bool margins_measure(const struct margin_subject *subject, struct margins *margins);

/* Sets the flag of each board on which it fails at USUAL_VOLTS, and leaves the others. */
bool margins_try_boards(const struct margin_subject *subject, bool fails[TANEX_BOARD_END]);

/* Leaves in `margins` the settings that also suit `other`. */
void margins_narrow(struct margins *margins, const struct margins *other);

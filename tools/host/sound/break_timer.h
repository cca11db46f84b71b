/* Finds breaks in a stream by the clock, as JACK and sound servers do not report them.
 *
 * The lag is the time of day less the length of the sound that has been moved. It is lowest, and
 * steady, whenever the program has caught up with the device. A break raises that floor for good,
 * so the floor of each window of sound is compared with the last one's. */
#pragma once

#include <stdbool.h>

/* Set `latency`, and leave the rest zero. */
struct break_timer {
    double latency; /* seconds of sound that the device holds */

    double window_sound, window_time; /* at its start; window_sound is 0 if none is open */
    double floor, last_floor;
    bool has_last_floor;
    enum { BREAK_TIMER_UNTRIED, BREAK_TIMER_MEASURING, BREAK_TIMER_NO_CLOCK } state;
};

/* Call it whenever the device has taken or given a block; `sound` is the seconds moved so far.
 * True if a break has just come to light, which is at most BREAK_TIMER_DELAY of sound after it. */
bool break_timer_add(struct break_timer *timer, double now, double sound);

#define BREAK_TIMER_WINDOW 1.0 /* longer gives a busy computer more time to catch up */
#define BREAK_TIMER_DELAY (2 * BREAK_TIMER_WINDOW)

/* After a break that is known already, so that it is not found again. */
void break_timer_restart(struct break_timer *timer);

#include "tools/host/sound/break_timer.h"

#include <math.h>

/* A device may start late, so this much sound beyond a full buffer is not timed. */
static const double starting_seconds = 0.3;
/* The floor wanders by about a block of 23 ms, and by 10 ms if the device's clock is 1% off. A
 * shorter break than this goes unseen. */
static const double shortest_break = 0.06;
/* A device that gains this much in a window is a file, or nothing, and cannot break. */
static const double clockless_gain = BREAK_TIMER_WINDOW / 2;

bool break_timer_add(struct break_timer *timer, double now, double sound) {
    const double lag = now - sound;
    if (timer->state == BREAK_TIMER_NO_CLOCK || sound < timer->latency + starting_seconds)
        return false;
    if (timer->window_sound == 0) {
        timer->window_sound = sound;
        timer->window_time = now;
        timer->floor = lag;
    }
    timer->floor = fmin(timer->floor, lag);
    const bool is_catching_up =
        timer->state == BREAK_TIMER_MEASURING && now - timer->window_time < BREAK_TIMER_WINDOW / 2;
    if (sound - timer->window_sound < BREAK_TIMER_WINDOW || is_catching_up)
        return false;

    const double rise = timer->has_last_floor ? timer->floor - timer->last_floor : 0;
    if (timer->has_last_floor && timer->state == BREAK_TIMER_UNTRIED)
        timer->state = rise < -clockless_gain ? BREAK_TIMER_NO_CLOCK : BREAK_TIMER_MEASURING;
    timer->last_floor = timer->floor;
    timer->has_last_floor = true;
    timer->window_sound = 0;
    return rise > shortest_break;
}

void break_timer_restart(struct break_timer *timer) {
    timer->window_sound = 0;
    timer->has_last_floor = false;
}

/* Notes when the high tone was last present, whether or not any frame was read from it. A file of
 * lines has no numbers or lengths, so a leader that gave nothing is the only sign of a lost line.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* More than can pass between two lines of one file, and in the time by which the log runs ahead. */
enum { LOGGED_CARRIERS = 32 };

/* Set the first two members, and the rest to zero. */
struct carrier_log {
    double rate, seconds; /* the time is that of the next sample */
    float likeness;       /* to the high tone, from 0 to 1, smoothed */
    bool is_present;
    double start_seconds;
    struct {
        double start_seconds, end_seconds;
    } spans[LOGGED_CARRIERS];
    size_t count; /* of all so far; the oldest are overwritten */
};

/* Takes about 10 ms at a time. */
void carrier_log_feed(struct carrier_log *log, const float *samples, size_t count);

/* Whether a carrier as long as a leader both began and ended between these times. */
bool carrier_log_has_one_between(const struct carrier_log *log, double from, double until);

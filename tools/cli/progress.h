/* A progress bar with the time left. It is drawn on standard error, only if that is a terminal,
 * and only once the work has lasted long enough for a person to wait for it.
 *
 *     struct cli_progress progress = cli_progress_start("Sending");
 *     cli_progress_update(&progress, sent, size);
 *     cli_progress_finish(&progress);
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct cli_progress {
    const char *label; /* may be changed between updates */
    bool visible;
    double started, last_drawn;
};

struct cli_progress cli_progress_start(const char *label);

/* Cheap enough to call often. `done` and `total` share any unit. A `total` of 0 means unknown, and
 * shows the time spent in place of a bar. */
void cli_progress_update(struct cli_progress *progress, double done, double total);

/* Takes the bar off the screen. */
void cli_progress_finish(struct cli_progress *progress);

/* The line that is drawn after `elapsed` seconds, cut to fit `size`. */
void cli_progress_line(char *line, size_t size, const char *label, double done, double total,
                       double elapsed);

struct cli_duration {
    char text[24];
};

/* describe_time, for a progress line. */
struct cli_duration cli_duration(double seconds);

#include "tools/cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "tools/host/terminal.h"
#include "tools/jobs/decode/describe.h"

enum { BAR_WIDTH = 24, LONGEST_LINE = 160, LONGEST_LABEL = 32 };
static const double redraw_seconds = 0.2;

static double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void cli_progress_line(char *line, size_t size, const char *label, double done, double total,
                       double elapsed) {
    if (total <= 0 || done <= 0) {
        snprintf(line, size, "%.*s  %s", LONGEST_LABEL, label, describe_time(elapsed).text);
        return;
    }
    const double fraction = fmin(done / total, 1);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(fraction * BAR_WIDTH) ? '#' : '-';
    snprintf(line, size, "%.*s [%s] %3d%%  %s left", LONGEST_LABEL, label, bar,
             (int)(fraction * 100), describe_time(elapsed * (1 - fraction) / fraction).text);
}

struct cli_progress cli_progress_start(const char *label) {
    const double now = clock_seconds();
    return (struct cli_progress){
        .label = label, .visible = cli_is_terminal(stderr), .started = now, .last_drawn = now};
}

void cli_progress_update(struct cli_progress *progress, double done, double total) {
    if (!progress->visible)
        return;
    const double now = clock_seconds();
    if (now - progress->last_drawn < redraw_seconds)
        return;
    progress->last_drawn = now;

    char line[LONGEST_LINE];
    cli_progress_line(line, sizeof line, progress->label, done, total, now - progress->started);
    fprintf(stderr, "\r%.*s\033[K", cli_terminal_columns() - 1, line);
    fflush(stderr);
}

void cli_progress_finish(struct cli_progress *progress) {
    if (progress->visible)
        cli_erase_line();
    progress->visible = false;
}

struct cli_duration cli_duration(double seconds) {
    struct cli_duration duration;
    snprintf(duration.text, sizeof duration.text, "%.23s", describe_time(seconds).text);
    return duration;
}

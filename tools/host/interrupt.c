#include "tools/host/interrupt.h"

#include <signal.h>
#include <stddef.h>
#include <time.h>

#include "libtape/base/output_file.h"

static volatile sig_atomic_t interrupted, interrupted_at;

static void end_program(int number) {
    output_file_remove_temporaries();
    /* Dying of the signal itself tells a calling script to stop too. */
    signal(number, SIG_DFL);
    raise(number);
}

/* timeout(1) sends one signal twice, to a process and to its group, so a quick repeat is let by. */
static void note_interrupt(int number) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!interrupted)
        interrupted_at = (sig_atomic_t)now.tv_sec;
    else if ((sig_atomic_t)now.tv_sec - interrupted_at >= 2)
        end_program(number);
    interrupted = 1;
}

/* A signal that the parent chose to ignore, as nohup does, stays ignored. */
static void handle_unless_ignored(int number, void (*handler)(int)) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
        return;
    action = (struct sigaction){.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void handle_interrupts(void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    handle_unless_ignored(SIGHUP, handler);
}

void cli_guard_output_files(void) {
    handle_interrupts(end_program);
    handle_unless_ignored(SIGPIPE, end_program);
    /* A write past the limit on file size then fails, and is reported, like one to a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

void cli_catch_interrupts(void) {
    handle_interrupts(note_interrupt);
}

bool cli_interrupted(void) {
    return interrupted != 0;
}

/* Moving memory to and from a Microtan: find what is listening, bring in the loader if that is the
 * monitor, do the job, and leave the machine where the next job will find it. */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/serial/basic_console.h"

/* Zero means the default. */
struct session_options {
    struct line line; /* for the transfer; a loader that is running keeps its own */
    uint32_t clock_hz;
    bool verify;    /* read everything back after sending */
    bool run;       /* after sending, start the program */
    bool has_entry; /* `entry` replaces the program's own, and makes even BASIC mere bytes */
    uint16_t entry;
};

struct session_report {
    struct line line;      /* of the binary phase */
    size_t binary_size;    /* the bytes that it moved... */
    double binary_seconds; /* ...and how long that took, the final check included */
    bool loader_stays;     /* there is no console, so the loader was left running */
    bool in_basic;         /* the machine was left in BASIC */
};

/* Refuses a program with bytes that no loader can place: in the monitor's variables, at the top of
 * the stack, or among the I/O chips. */
bool session_can_send(const struct program *program, struct tape_error *error);

bool session_touches_screen(const struct program *program);

/* Whether the program is to be handed to BASIC; and if not, where it starts. */
bool session_is_basic(const struct program *program, const struct session_options *options);
uint16_t session_entry(const struct program *program, const struct session_options *options);

/* True only when the machine has confirmed every byte, and has taken any command to start.
 * BASIC needs a console: without one its bytes are loaded, and the rest is left to the user. */
bool session_send(struct link *link, const struct program *program,
                  const struct session_options *options, struct session_report *report,
                  struct tape_error *error);

/* Adds first-last, inclusive, to `program`. A machine that was in BASIC goes back to it, with its
 * program but not its variables. */
bool session_receive(struct link *link, uint16_t first, uint16_t last, struct program *program,
                     const struct session_options *options, struct session_report *report,
                     struct tape_error *error);

/* The fraction of the binary phase that the line spent carrying the data itself. */
double session_line_share(const struct session_report *report);

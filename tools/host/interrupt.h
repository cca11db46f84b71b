/* What Ctrl-C, SIGTERM and SIGHUP do.
 *
 * By default they remove every unfinished output file and end the program. A command that has
 * something to put in order first, such as a terminal or a recording, calls cli_catch_interrupts
 * and then polls cli_interrupted. */
#pragma once

#include <stdbool.h>

/* Sets up the default; main calls it. */
void cli_guard_output_files(void);

/* From now on the first such signal only sets a flag, and makes a blocked system call fail with
 * EINTR. Another, two seconds later or more, ends the program as by default. */
void cli_catch_interrupts(void);

bool cli_interrupted(void);

/* Runs an emulation in the user's terminal, at true speed. */
#pragma once

#include "tools/cli/run/emulation.h"

/* Whether standard input and output are a terminal that this process may take over. */
bool interactive_available(void);

/* Runs until the user quits, the clock reaches `until`, the terminal goes, or cli_interrupted.
 * It leaves the terminal as it found it, and fails only if it cannot drive one of that type. */
bool interactive_run(struct emulation *emulation, uint64_t until, struct tape_error *error);

/* Runs an emulation with nobody at the keyboard. */
#pragma once

#include "tools/cli/run/emulation.h"

/* Runs until the clock reaches `until`: as fast as it can, or at true speed if there is a pty.
 * With CLOCK_NEVER an emulation with a pty runs until it is interrupted, and any other until two
 * seconds after its script, or after the program has finished recording. */
void unattended_run(struct emulation *emulation, uint64_t until);

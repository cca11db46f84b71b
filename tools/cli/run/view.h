/* What the terminal shows: the display in a frame, and beside it the machine's state and the keys.
 */
#pragma once

#include "tools/cli/run/emulation.h"

struct view_switches {
    bool fast;     /* not held to true speed */
    bool capitals; /* letters are typed as capitals */
};

/* Draws on curses' standard screen, as much as fits. */
void view_draw(const struct emulation *emulation, struct view_switches switches);

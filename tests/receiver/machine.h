/* The emulated Microtan, as a second opinion on a trial's tape. */
#pragma once

#include "tests/receiver/trial.h"

/* Whether `verify` finds that the first recording puts the first original into memory. The trial
 * must have been decoded, and its `tape` may be replaced. */
bool machine_loads(struct trial *trial);

/* Makes one run of two that have been aligned, adding up their evidence byte by byte. */
#pragma once

#include "libtape/recover/alignment.h"

/* Appends to `merged`. Returns false when memory runs out. */
bool merge_runs(const struct alignment *alignment, const struct frame_run *first,
                const struct frame_run *second, struct frame_run *merged);

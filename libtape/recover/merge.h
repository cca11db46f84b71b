/* Makes one passage of two that have been overlaid, adding up their evidence byte by byte. */
#pragma once

#include "libtape/recover/alignment.h"

/* Appends to `merged`. Returns false when memory runs out. */
bool merge_passages(const struct overlay *overlay, const struct passage *first,
                    const struct passage *second, struct passage *merged);

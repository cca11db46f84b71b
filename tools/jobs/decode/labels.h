/* A label track for Audacity: a region for each take of each file, and one for each doubtful range.
 * The times of several recordings run on, as if they were laid end to end. */
#pragma once

#include "libtape/recover/recovered.h"

void labels_write(struct bytes *out, const struct recovered_tape *tape);

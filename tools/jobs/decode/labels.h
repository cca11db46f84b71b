/* A label track for Audacity: a region for each take of each file, and one for each doubtful range.
 * The times of several recordings run on, as if they were laid end to end. */
#pragma once

#include <stdio.h>

#include "libtape/recover/recovered.h"

void labels_print(FILE *out, const struct recovered_tape *tape);

/* Pulses as text, for comparing with what a specification says. */
#pragma once

#include "libtape/formats/pulses.h"

/* A letter for each half-cycle: S at about 2400 Hz, L at about 1200 Hz and X otherwise, in upper
 * case when high and lower case when low. A silence is '_'. */
const char *sketch(const struct pulses *pulses);

/* Prints the catalogue, in colour on a terminal. */
#pragma once

#include <stdio.h>

#include "tools/jobs/decode/catalogue.h"

struct catalogue catalogue_on(FILE *out);

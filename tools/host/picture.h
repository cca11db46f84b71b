/* A PNG picture of the display, in the 4:3 shape of a television. */
#pragma once

#include "emu/display.h"
#include "libtape/base/output_file.h"

bool picture_save(struct display display, const char *path, const struct output_policy *policy,
                  struct tape_error *error);

/* The BBC Micro's cassette filing system, at its two speeds. */
#pragma once

#include "libtape/formats/format.h"

enum { BBC_LONGEST_NAME = 10 };

extern const struct format format_bbc_1200, format_bbc_300;

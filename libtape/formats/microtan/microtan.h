/* The Microtan's own formats: that of the LOADC0 and DUMPC0 routines, and XBUG's two. */
#pragma once

#include "libtape/formats/format.h"

enum { MICROTAN_CLOCK_HZ = 750000, MICROTAN_SHORT_CLOCKS = 158, MICROTAN_LONG_CLOCKS = 314 };

/* An XBUG name is six characters padded with spaces, then ".A", or ".B" from BASIC. */
enum { XBUG_STEM_LENGTH = 6, XBUG_NAME_LENGTH = 8 };

extern const struct format format_loadc0, format_xbug_cuts, format_xbug_fast;

bool xbug_name_is_basic(const struct record_name *name);

/* The length of any name without XBUG's padding and suffix: what a user types. */
size_t xbug_name_stem_length(const struct record_name *name);

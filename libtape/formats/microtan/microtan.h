/* The Microtan's own formats: that of the LOADC0 and DUMPC0 routines, and XBUG's two. */
#pragma once

#include "libtape/formats/format.h"

enum { MICROTAN_CLOCK_HZ = 750000, MICROTAN_SHORT_CLOCKS = 158, MICROTAN_LONG_CLOCKS = 314 };

/* An XBUG name is six characters padded with spaces, then ".A", or ".B" from BASIC. */
enum { XBUG_STEM_LENGTH = 6, XBUG_NAME_LENGTH = 8 };

#define MICROTAN_TONES                                                                             \
    .short_seconds = (double)MICROTAN_SHORT_CLOCKS / MICROTAN_CLOCK_HZ,                            \
    .long_seconds = (double)MICROTAN_LONG_CLOCKS / MICROTAN_CLOCK_HZ, .data_bits = 8,              \
    .parity = PARITY_ODD
#define XBUG_CUTS_FRAME                                                                            \
    MICROTAN_TONES, .bits = {{.longs = 8}, {.shorts = 16}}, .stop_bits = 3, .extra_shorts = 1
#define XBUG_FAST_FRAME                                                                            \
    MICROTAN_TONES, .bits = {{.shorts = 1, .longs = 1}, {.shorts = 2}}, .stop_bits = 3,            \
                    .extra_shorts = 1

extern const struct format format_loadc0, format_xbug_cuts, format_xbug_fast;
extern const struct format format_basic_data_fast, format_basic_data_cuts;
extern const struct sidecar basic_listing;

/* Loading, for these formats and for those whose loader they carry. */
extern const struct memory_region loadc0_memory[], xbug_memory[], turbo_memory[];
void explain_loading(struct steps *steps, const struct tape_entry *entries, size_t count);

bool xbug_name_is_basic(const struct record_name *name);

/* The length of any name without XBUG's padding and suffix: what a user types. */
size_t xbug_name_stem_length(const struct record_name *name);

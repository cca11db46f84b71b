/* Plain streams of bytes in the Kansas City tones, named raw-BAUD-FRAMING, as raw-300-8N2. */
#pragma once

#include "libtape/formats/format.h"

#define RAW_FORMAT_PREFIX "raw-"

bool raw_format_parse(const char *name, struct format *format, struct tape_error *error);

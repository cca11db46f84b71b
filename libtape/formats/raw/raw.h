/* Plain streams of bytes in the Kansas City tones, named raw-BAUD-FRAMING, as raw-300-8N2. */
#pragma once

#include "libtape/formats/format.h"

#define RAW_FORMAT_PREFIX "raw-"

bool raw_format_parse(const char *name, struct format *format, struct tape_error *error);

/* As registry_stream_like and registry_probe. */
const struct format *raw_format_like(const struct frame *frame, unsigned stop_bits);
const struct format *raw_probe(size_t index);

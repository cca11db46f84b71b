/* The list of tape formats. A new format is one new file and one line in registry.c. */
#pragma once

#include "libtape/formats/format.h"

/* The formats that have a fixed name, which are those that the decoder finds unaided. */
size_t registry_count(void);
const struct format *registry_format(size_t index);

/* Finds one of those, or describes a raw one. The error lists the names. */
bool registry_find(const char *name, struct format *format, struct tape_error *error);

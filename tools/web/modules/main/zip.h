/* Writes a ZIP archive whose files are stored, not compressed. All zero is an empty one. */
#pragma once

#include "libtape/base/bytes.h"

struct zip {
    struct bytes out, directory;
    uint32_t count;
};

void zip_add(struct zip *zip, const char *name, const struct bytes *content);

/* Completes `out`, which the caller frees. It is marked as failed if memory ran out. */
void zip_finish(struct zip *zip);

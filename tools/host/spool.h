/* A copy, in a nameless temporary file, of samples that could otherwise be read only once. */
#pragma once

#include <stdio.h>

#include "libtape/audio/source.h"

/* All zero is an unused one. */
struct spool {
    struct audio_source source;
    FILE *file;
};

bool spool_start(struct spool *spool, uint32_t rate, uint32_t channels, struct tape_error *error);
bool spool_append(struct spool *spool, const float *samples, size_t frames,
                  struct tape_error *error);

/* The samples from their start. Closing the source leaves the spool as it is. */
struct audio_source *spool_replay(struct spool *spool, struct tape_error *error);

void spool_free(struct spool *spool);

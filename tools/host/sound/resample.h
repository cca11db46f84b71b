/* Brings a recording to a sound device's rate, through libsamplerate. */
#pragma once

#include "libtape/audio/source.h"

/* Takes over `original`, even if it fails; at the same rate, it is returned as it is. */
struct audio_source *resample_open(struct audio_source *original, uint32_t rate,
                                   struct tape_error *error);

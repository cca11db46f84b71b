/* What must hold of any tape image that was accepted. */
#pragma once

#include "libtape/audio/image.h"
#include "libtape/audio/synth.h"

#include <math.h>
#include <stdlib.h>

static inline void image_check(const struct pulses *pulses) {
    enum { FRAMES = 512 };
    const double seconds = pulses_seconds(pulses);
    if (!(seconds > 0 && seconds <= IMAGE_LIMIT_HOURS * 3600))
        abort();
    struct audio_source *source = synth_open(pulses, &(struct synth_options){.rate = 8000}, NULL);
    float samples[FRAMES];
    size_t count = 0;
    if (!source || !audio_source_read(source, samples, FRAMES, &count, NULL))
        abort();
    for (size_t i = 0; i < count; i++) {
        if (!(fabsf(samples[i]) <= 1))
            abort();
    }
    audio_source_close(source);
}

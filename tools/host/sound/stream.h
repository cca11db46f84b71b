/* A blocking stream of interleaved 16-bit frames to or from one sound device.
 * A device that stops makes a call fail within seconds. */
#pragma once

#include "tools/host/sound/break_timer.h"
#include "tools/host/sound/device.h"

#include <stddef.h>

enum { SOUND_MAX_CHANNELS = 8, SOUND_MAX_SAMPLES = 8192 /* in one call */ };

struct sound_stream {
    struct sound_device device;
    uint32_t rate, channels;
    double latency;           /* seconds of sound that the device may hold */
    unsigned reported_breaks; /* times that the device said it ran dry or overflowed... */
    unsigned timed_breaks;    /* ...and other breaks, which only the clock showed */
    bool reports_breaks;      /* its host API does say so */
    struct break_timer timer;
    uint64_t frames_moved;
    bool started;
    void *handle;
};

/* Starts the sound system and opens the device that `choice` names (see sound_device_find), in
 * stereo if it has it. A `rate` of 0 takes the device's own. */
bool sound_stream_open(struct sound_stream *stream, const char *choice,
                       enum sound_direction direction, uint32_t rate, struct tape_error *error);

/* The first call starts the device. */
bool sound_stream_write(struct sound_stream *stream, const int16_t *samples, size_t frames,
                        struct tape_error *error);
bool sound_stream_read(struct sound_stream *stream, int16_t *samples, size_t frames,
                       struct tape_error *error);

/* Waits until the device says that all that was written has been played. */
void sound_stream_drain(struct sound_stream *stream);

void sound_stream_close(struct sound_stream *stream);

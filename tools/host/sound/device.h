/* The computer's sound devices, through PortAudio. They can be listed only between
 * sound_start and sound_stop. */
#pragma once

#include "libtape/base/error.h"

#include <stdbool.h>
#include <stdint.h>

enum sound_direction { SOUND_INPUT, SOUND_OUTPUT };

struct sound_device {
    int number;
    const char *name;
    const char *system; /* such as "ALSA" */
    uint32_t rate;      /* its own */
    /* Both are indexed by direction. */
    uint32_t channels[2];
    bool is_default[2];
};

bool sound_start(struct tape_error *error);
void sound_stop(void);

/* Devices are numbered from 0. */
int sound_device_count(void);
struct sound_device sound_device_get(int number);

/* `choice` is a number, a whole name or an unambiguous part of one, in either case. NULL gives the
 * default device. */
bool sound_device_find(const char *choice, enum sound_direction direction,
                       struct sound_device *device, struct tape_error *error);

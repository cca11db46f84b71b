/* Measurements of a recording, for advice and reports. */
#pragma once

#include <stdbool.h>

/* A format's own listener measures only the speed, and leaves the rest NAN. */
struct signal_quality {
    float speed;    /* 1 is nominal */
    float wow;      /* r.m.s. variation of the speed, as a share of it */
    float level_db; /* of the tones; 0 is a sine wave at full scale */
    float snr_db;   /* tones over noise and distortion, as if in 4 kHz of bandwidth */
    float tilt_db;  /* the high tone over the low: about 0 when new, below -6 when treble is lost */
};

struct channel_levels {
    float peak;          /* 1 is full scale */
    float clipped_share; /* of the samples that sit flat at the peak */
    bool is_copy;        /* it only repeats the first channel, so it was not read again */
};

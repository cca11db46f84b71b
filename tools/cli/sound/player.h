/* Plays a source to its very end, with a progress bar. Errors and warnings are printed here. */
#pragma once

#include "libtape/audio/source.h"
#include "tools/cli/command.h"
#include "tools/host/sound/stream.h"

/* Zero means the default. */
struct player_options {
    float gain;       /* negative inverts */
    uint32_t channel; /* send only this one of the source's, counted from 1, to every output */
    bool is_tone;     /* it may be stopped at any time, and that is no failure */
};

/* The source must be at the stream's rate. The status is CLI_FAILED if the sound had a break or was
 * stopped early. */
enum cli_status player_play(struct sound_stream *stream, struct audio_source *source,
                            struct player_options options);

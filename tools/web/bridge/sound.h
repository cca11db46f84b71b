/* Sound on its way from the script, and to it. */
#pragma once

#include "libtape/audio/synth.h"
#include "libtape/recover/decoder.h"
#include "tools/web/bridge/call.h"

/* A library item that is a recording. `sound` says how to play a tape image, and may be NULL. */
struct audio_source *call_recording(struct call *call, const char *key,
                                    const struct synth_options *sound);

/* Gives the decoder the whole of that item as one recording. Reports { done }, from 0 to 1, with
 * the item's key as `item`. */
bool call_decode(struct call *call, const char *key, struct decoder *decoder);

/* Reads `source` to its end, and adds it as a 16-bit WAV file: an array of the parts of a Blob. */
bool call_add_wav(struct call *call, const char *key, struct audio_source *source);

/* Adds the header of such a file. */
void call_add_wav_header(struct call *call, cJSON *parent, const char *key, uint32_t rate,
                         uint32_t channels, uint64_t frames);

/* The sound that a report holds, from a second pass over the recordings: each one's envelope, and
 * the waveform round each byte that was not read clearly, and round its neighbours. */
#pragma once

#include "tools/cli/decode/scan.h"
#include "tools/jobs/json_builder.h"

/* If there are more such bytes, the doubtful ones come first. */
enum { WAVEFORMS_MOST = 2000 };

/* Adds an entry of { envelopes, waveforms } to `list` for each recording. */
bool waveforms_add(struct json_builder *json, cJSON *list, const struct scan *scan,
                   struct tape_error *error);

/* What to type to load a recording that is played as it stands. */
#pragma once

#include "libtape/audio/source.h"
#include "libtape/base/bytes.h"

/* Decodes the start of `source`, and appends the steps for its first file. If there is none, or
 * `source` is NULL, it gives the command for each kind of tape. With `is_live` the tape is about to
 * start by itself. */
void preview_write(struct audio_source *source, bool is_live, struct bytes *text);

/* One audio stream within a file. Most files are one part; joined and chained ones are several. */
#pragma once

#include "libtape/audio/signature.h"
#include "libtape/audio/source.h"

#include <stdio.h>

/* Each opens the part at the input's position, and only borrows the input. Once the source has been
 * read to its end, the input stands at whatever follows. `signature` may be NULL. */
struct audio_source *sndfile_part_open(struct byte_stream *input, const struct signature *signature,
                                       struct tape_error *error);
struct audio_source *mp3_part_open(struct byte_stream *input, struct tape_error *error);

/* Sets the source's note, if it has none and has ended well short of the frames that it claimed. */
static inline void part_note_early_end(struct audio_source *source, uint64_t frames_read,
                                       uint64_t claimed) {
    const uint64_t slack = source->rate / 10; /* codecs differ on how to count their padding */
    if (!source->note[0] && frames_read + slack < claimed)
        snprintf(source->note, sizeof source->note,
                 "the audio is cut or damaged after %.1f s of %.1f s; read what is there",
                 (double)frames_read / source->rate, (double)claimed / source->rate);
}

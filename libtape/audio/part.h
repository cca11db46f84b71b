/* One audio stream within a file. Most files are one part; joined and chained ones are several. */
#pragma once

#include "libtape/audio/signature.h"
#include "libtape/audio/source.h"

/* Each opens the part at the input's position, and only borrows the input. Once the source has been
 * read to its end, the input stands at whatever follows. `signature` may be NULL. */
struct audio_source *sndfile_part_open(struct byte_stream *input, const struct signature *signature,
                                       struct tape_error *error);
struct audio_source *mp3_part_open(struct byte_stream *input, struct tape_error *error);

/* Sets the source's note, if it has none and has ended well short of the frames that it claimed. */
void part_note_early_end(struct audio_source *source, uint64_t frames_read, uint64_t claimed);

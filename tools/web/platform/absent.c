/* What only the command can do. The page has the browser turn compressed sound into WAV. */
#include "libtape/audio/ffmpeg.h"
#include "libtape/audio/part.h"

#include <errno.h>

static struct audio_source *refuse(const struct byte_stream *input, struct tape_error *error) {
    tape_fail(error, "%s: this browser cannot play it; save it as WAV", input->name);
    return NULL;
}

struct audio_source *ffmpeg_open(struct byte_stream *input, const struct signature *signature,
                                 struct tape_error *error) {
    (void)signature;
    return refuse(input, error);
}

struct audio_source *mp3_part_open(struct byte_stream *input, struct tape_error *error) {
    return refuse(input, error);
}

/* Only a pipe would need one. */
FILE *tmpfile(void) {
    errno = ENOSYS;
    return NULL;
}

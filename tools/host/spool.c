#include "tools/host/spool.h"

#include <errno.h>
#include <string.h>

static bool fail(struct tape_error *error) {
    return tape_fail(error,
                     "cannot keep a temporary copy of the piped recording: %s; save it to a file "
                     "and decode that",
                     strerror(errno));
}

static size_t frame_size(const struct spool *spool) {
    return spool->source.channels * sizeof(float);
}

static bool read_spool(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                       struct tape_error *error) {
    struct spool *spool = (struct spool *)source;
    *count = fread(samples, frame_size(spool), capacity, spool->file);
    return !ferror(spool->file) || fail(error);
}

static void keep_open(struct audio_source *source) {
    (void)source;
}

bool spool_start(struct spool *spool, uint32_t rate, uint32_t channels, struct tape_error *error) {
    *spool = (struct spool){
        .source = {.rate = rate, .channels = channels, .read = read_spool, .close = keep_open},
        .file = tmpfile(),
    };
    return spool->file || fail(error);
}

bool spool_append(struct spool *spool, const float *samples, size_t frames,
                  struct tape_error *error) {
    spool->source.frames += frames;
    return fwrite(samples, frame_size(spool), frames, spool->file) == frames || fail(error);
}

struct audio_source *spool_replay(struct spool *spool, struct tape_error *error) {
    return fseek(spool->file, 0, SEEK_SET) == 0 || fail(error) ? &spool->source : NULL;
}

void spool_free(struct spool *spool) {
    if (spool->file)
        fclose(spool->file);
    *spool = (struct spool){0};
}

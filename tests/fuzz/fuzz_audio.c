/* Signatures, WAV headers, joined files, and the readers around libsndfile and libmpg123. */
#include "libtape/audio/reader.h"
#include "libtape/audio/signature.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>

enum { FRAMES = 500, MOST_READS = 8 };

static void check(struct audio_source *source) {
    if (source->rate < AUDIO_MIN_RATE || source->rate > AUDIO_MAX_RATE || source->channels < 1 ||
        source->channels > AUDIO_MAX_CHANNELS)
        abort();
    float samples[FRAMES * AUDIO_MAX_CHANNELS];
    size_t count = FRAMES;
    for (int reads = 0; reads < MOST_READS && count == FRAMES; reads++) {
        if (!audio_source_read(source, samples, FRAMES, &count, NULL) || count > FRAMES)
            abort();
        for (size_t i = 0; i < count * source->channels; i++) {
            if (!isfinite(samples[i]))
                abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    signature_identify(data, size);
    struct byte_stream *input = byte_stream_open_memory("fuzz", data, size, NULL);
    input->seekable = size % 2 == 0; /* the rest are read as from a pipe */
    struct audio_source *source = audio_reader_open(input, NULL);
    if (source)
        check(source);
    audio_source_close(source);
    return 0;
}

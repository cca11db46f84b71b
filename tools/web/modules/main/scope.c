/* The sound that Mend's timeline draws, read from the recording as it is needed. */
#include <stdlib.h>

#include "libtape/audio/recording.h"
#include "libtape/audio/wav_header.h"
#include "tools/web/bridge/sound.h"
#include "tools/web/data/outline.h"

enum { CHUNK_FRAMES = 4096, ENVELOPE_MOST_POINTS = 1 << 18 };

static float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];

/* { item } gives { envelopes }. */
WEB_FUNCTION(sound_envelope) {
    struct audio_source *source = call_recording(call, "item", NULL);
    struct envelope envelope = {0};
    bool well = source && envelope_start(&envelope, source, ENVELOPE_MOST_POINTS, &call->error);
    for (size_t count = CHUNK_FRAMES; well && count == CHUNK_FRAMES;) {
        well = audio_source_read(source, samples, CHUNK_FRAMES, &count, &call->error);
        envelope_add(&envelope, samples, well ? count : 0);
    }
    if (well)
        envelope_add_json(&call->json, call->result, "envelopes", &envelope);
    free(envelope.peaks);
    audio_source_close(source);
    return well;
}

/* Opens the item at frame `*position`, as near to `first` as can be. A source cannot seek, but a
 * WAV file's reader does not notice its stream move, unless another file is joined on by `end`. */
static struct audio_source *open_near(struct call *call, uint64_t first, uint64_t end,
                                      uint64_t *position) {
    struct byte_stream *stream = call_stream(call, "item");
    if (!stream)
        return NULL;
    struct wav_header header;
    const bool is_wav = wav_header_find(stream, &header);
    const uint64_t frame_size = (uint64_t)header.channels * header.sample_size;
    const bool can_jump =
        is_wav && (end * frame_size <= header.data_size ||
                   !wav_data_can_end(stream, header.data_offset + header.data_size));
    struct audio_source *source = recording_open_stream(stream, NULL, &call->error);
    *position =
        source && can_jump && byte_stream_seek(stream, header.data_offset + first * frame_size)
            ? first
            : 0;
    return source;
}

/* { item, channel, first, end } gives { points }: the bytes of a Float32Array. */
WEB_FUNCTION(sound_stretch) {
    const uint64_t first = (uint64_t)call_number("first", 0), end = (uint64_t)call_number("end", 0);
    const size_t channel = (size_t)call_number("channel", 0);
    uint64_t position;
    struct audio_source *source = open_near(call, first, end, &position);
    struct bytes points = {0};
    bool well = source != NULL;
    for (size_t count = CHUNK_FRAMES; well && count == CHUNK_FRAMES && position < end;) {
        well = audio_source_read(source, samples, CHUNK_FRAMES, &count, &call->error);
        for (size_t i = 0; well && i < count; i++, position++)
            if (position >= first && position < end && channel < source->channels)
                bytes_append(&points, &samples[i * source->channels + channel], sizeof(float));
    }
    call_add_bytes(call, call->result, "points", points.data, points.size);
    well = well && (!points.failed || tape_fail_memory(&call->error));
    bytes_free(&points);
    audio_source_close(source);
    return well;
}

#include "tools/web/bridge/sound.h"

#include "libtape/audio/pcm.h"
#include "libtape/audio/recording.h"
#include "libtape/audio/wav_header.h"

enum { CHUNK_FRAMES = 4096, CHUNKS_TO_A_LOOK = 16, WAV_PART_SAMPLES = 65536, WAV_BITS = 16 };

/* Drawing the progress bar once costs as much as decoding several seconds of sound. */
#define MILLISECONDS_TO_A_REPORT 400

WEB_IMPORT(milliseconds) double script_milliseconds(void);

struct audio_source *call_recording(struct call *call, const char *key,
                                    const struct synth_options *sound) {
    struct byte_stream *stream = call_stream(call, key);
    return stream ? recording_open_stream(stream, sound, &call->error) : NULL;
}

static void report_progress(struct call *call, const char *key, double done) {
    cJSON *message = cJSON_CreateObject();
    json_add_text(&call->json, message, "item", key);
    json_add_number(&call->json, message, "done", done, 4);
    call_report(message);
}

static bool feed(struct call *call, const char *key, struct audio_source *source,
                 struct decoder *decoder) {
    float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    size_t count = CHUNK_FRAMES;
    double due = 0;
    for (uint64_t chunk = 0; count == CHUNK_FRAMES; chunk++) {
        if (chunk % CHUNKS_TO_A_LOOK == 0 && source->frames > 0 && script_milliseconds() >= due) {
            due = script_milliseconds() + MILLISECONDS_TO_A_REPORT;
            report_progress(call, key, (double)(chunk * CHUNK_FRAMES) / (double)source->frames);
        }
        if (!audio_source_read(source, samples, CHUNK_FRAMES, &count, &call->error) ||
            !decoder_feed(decoder, samples, count, &call->error))
            return false;
    }
    return true;
}

bool call_decode(struct call *call, const char *key, struct decoder *decoder) {
    struct tape_error *error = &call->error;
    struct audio_source *source = call_recording(call, key, NULL);
    const bool is_read = source &&
                         decoder_begin_recording(decoder, source->rate, source->channels, error) &&
                         (!source->image || decoder_feed_image(decoder, source->image, error)) &&
                         feed(call, key, source, decoder) && decoder_end_recording(decoder, error);
    char name[256];
    if (is_read && source->note[0])
        remarks_warn(&call->remarks, "%s: %s",
                     call_text(call_key("%s.name", key).text, name, sizeof name), source->note);
    audio_source_close(source);
    return is_read;
}

void call_add_wav_header(struct call *call, cJSON *parent, const char *key, uint32_t rate,
                         uint32_t channels, uint64_t frames) {
    const struct wav_header header = {.rate = rate,
                                      .channels = channels,
                                      .sample_size = WAV_BITS / 8,
                                      .data_size = frames * channels * (WAV_BITS / 8)};
    uint8_t bytes[WAV_HEADER_SIZE];
    wav_header_format(&header, bytes);
    call_add_bytes(call, parent, key, bytes, sizeof bytes);
}

bool call_add_wav(struct call *call, const char *key, struct audio_source *source) {
    cJSON *parts = json_add(&call->json, call->result, key, cJSON_CreateArray());
    call_add_wav_header(call, parts, NULL, source->rate, source->channels, source->frames);
    static float samples[WAV_PART_SAMPLES];
    static int16_t values[WAV_PART_SAMPLES];
    for (size_t frames = 1; frames > 0;) {
        if (!audio_source_read(source, samples, WAV_PART_SAMPLES / source->channels, &frames,
                               &call->error))
            return false;
        const size_t count = frames * source->channels;
        for (size_t i = 0; i < count; i++)
            values[i] = (int16_t)pcm_quantise(samples[i], WAV_BITS);
        call_add_bytes(call, parts, NULL, values, count * sizeof *values);
    }
    return true;
}

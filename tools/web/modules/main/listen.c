/* Follows a live input, to show its level and name each file as it ends. The script keeps the
 * sound, and starts a new worker for the next recording. */
#include "libtape/audio/source.h"
#include "tools/jobs/decode/describe.h"
#include "tools/jobs/decode/meter.h"
#include "tools/web/modules/main/recovery.h"

static struct decoder *decoder;
static uint32_t channels;

static void report_file(void *context, const struct recovered_file *file) {
    (void)context;
    struct json_builder json = {0};
    cJSON *message = cJSON_CreateObject();
    json_add_text(&json, message, "name", describe_name(file).text);
    json_add_text(&json, message, "format", file->format->name);
    json_add_text(&json, message, "addresses", describe_addresses(file).text);
    json_add_text(&json, message, "status", recovered_status_name(file->status));
    json_add_number(&json, message, "seconds", file->takes[0].place.seconds, 0);
    call_report(json_finish(&json, message));
}

/* { format, rate, channels } */
WEB_FUNCTION(listen_begin) {
    channels = (uint32_t)call_number("channels", 1);
    decoder = recovery_new_decoder(call, (struct decoder_options){.on_file = report_file});
    return decoder &&
           decoder_begin_recording(decoder, call_number("rate", 0), channels, &call->error);
}

/* { samples }, interleaved in an Int16Array, gives their { decibels, advice }. */
WEB_FUNCTION(listen_feed) {
    if (!decoder)
        return tape_fail(&call->error, "nothing is listening");
    struct bytes values = {0};
    struct meter meter = {0};
    bool well = call_bytes("samples", &values) || tape_fail_memory(&call->error);
    const size_t frames = values.size / sizeof(int16_t) / channels;
    enum { CHUNK_FRAMES = 1024 };
    for (size_t done = 0; well && done < frames; done += CHUNK_FRAMES) {
        float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
        const size_t count = frames - done < CHUNK_FRAMES ? frames - done : CHUNK_FRAMES;
        const int16_t *from = (const int16_t *)values.data + done * channels;
        for (size_t i = 0; i < count * channels; i++)
            samples[i] = (float)from[i] / 32768;
        meter_add(&meter, samples, count, channels);
        well = decoder_feed(decoder, samples, count, &call->error);
    }
    bytes_free(&values);
    json_add_number(&call->json, call->result, "decibels", meter_decibels(&meter), 0);
    json_add_text(&call->json, call->result, "advice", meter_advice(&meter));
    return well;
}

#include "tools/host/sound/stream.h"

#include "tools/host/pacer.h"
#include "tools/host/sound/hush.h"
#include "tools/host/sound/watchdog.h"

#include <assert.h>
#include <portaudio.h>
#include <string.h>

/* Nobody is waiting on the sound, so ask for a deep buffer: a busy computer then drops nothing. */
#define BUFFER_SECONDS 0.4

/* Long enough for a sleeping Bluetooth device to wake. */
enum { PATIENCE_SECONDS = 5 };

/* What a call into PortAudio takes and gives. It holds copies, for the watchdog's sake. */
struct request {
    struct sound_stream stream;
    enum sound_direction direction;
    PaError status;
    size_t frames;
    int16_t samples[SOUND_MAX_SAMPLES];
};

static PaError watch(void (*call)(void *request), struct request *request) {
    request->status = paInsufficientMemory; /* if no thread can be started */
    return watchdog_call(call, request, sizeof *request, PATIENCE_SECONDS) == WATCHDOG_STUCK
               ? paTimedOut
               : request->status;
}

static PaError try_open(struct sound_stream *stream, enum sound_direction direction) {
    const PaStreamParameters parameters = {.device = stream->device.number,
                                           .channelCount = (int)stream->channels,
                                           .sampleFormat = paInt16,
                                           .suggestedLatency = BUFFER_SECONDS};
    return Pa_OpenStream(&stream->handle, direction == SOUND_INPUT ? &parameters : NULL,
                         direction == SOUND_OUTPUT ? &parameters : NULL, stream->rate,
                         paFramesPerBufferUnspecified, paDitherOff, NULL, NULL);
}

/* Some devices refuse the rate that they call their own, and some take only one or all of their
 * channels. */
static PaError negotiate(struct sound_stream *stream, enum sound_direction direction,
                         uint32_t rate) {
    const uint32_t most = stream->device.channels[direction];
    const uint32_t rates[] = {rate ? rate : stream->device.rate, 48000, 44100};
    const uint32_t channels[] = {2, 1, most};
    PaError status = paInvalidChannelCount;
    for (size_t r = 0; r < (rate ? 1 : sizeof rates / sizeof rates[0]); r++) {
        for (size_t c = 0; c < sizeof channels / sizeof channels[0]; c++) {
            if (channels[c] > most || channels[c] > SOUND_MAX_CHANNELS)
                continue;
            stream->rate = rates[r];
            stream->channels = channels[c];
            status = try_open(stream, direction);
            if (status == paNoError)
                return status;
        }
    }
    return status;
}

static void call_open(void *argument) {
    struct request *request = argument;
    request->status = negotiate(&request->stream, request->direction, request->stream.rate);
}

static bool open_device(struct sound_stream *stream, const char *choice,
                        enum sound_direction direction, uint32_t rate, struct tape_error *error) {
    *stream = (struct sound_stream){0};
    if (!sound_device_find(choice, direction, &stream->device, error))
        return false;
    const int saved = hush_begin();
    struct request request = {{stream->device, rate}, direction};
    const PaError status = watch(call_open, &request);
    *stream = request.stream;
    hush_end(saved);
    if (status == paInvalidSampleRate && rate)
        return tape_fail(error, "%s cannot work at %u Hz; leave out --rate to use its own",
                         stream->device.name, rate);
    if (status != paNoError)
        return tape_fail(error,
                         "cannot open %s: %s; close other programs that use it, or pick "
                         "another with --device",
                         stream->device.name, Pa_GetErrorText(status));
    const PaStreamInfo *info = Pa_GetStreamInfo(stream->handle);
    stream->latency = direction == SOUND_INPUT ? info->inputLatency : info->outputLatency;
    stream->timer.latency = stream->latency;
    const PaHostApiTypeId api =
        Pa_GetHostApiInfo(Pa_GetDeviceInfo(stream->device.number)->hostApi)->type;
    stream->reports_breaks = api == paALSA || api == paCoreAudio;
    return true;
}

bool sound_stream_open(struct sound_stream *stream, const char *choice,
                       enum sound_direction direction, uint32_t rate, struct tape_error *error) {
    if (!sound_start(error))
        return false;
    if (open_device(stream, choice, direction, rate, error))
        return true;
    sound_stop();
    return false;
}

static void call_transfer(void *argument) {
    struct request *request = argument;
    void *handle = request->stream.handle;
    request->status = request->stream.started ? paNoError : Pa_StartStream(handle);
    if (request->status == paNoError)
        request->status = request->direction == SOUND_INPUT
                              ? Pa_ReadStream(handle, request->samples, request->frames)
                              : Pa_WriteStream(handle, request->samples, request->frames);
}

static bool transfer(struct sound_stream *stream, struct request *request,
                     struct tape_error *error) {
    const PaError status = watch(call_transfer, request);
    if (status == paTimedOut)
        return tape_fail(error,
                         "the device '%s' has stopped; see that it is plugged in and not "
                         "suspended, or pick another with --device",
                         stream->device.name);
    if (status == paOutputUnderflowed || status == paInputOverflowed) {
        stream->reported_breaks++;
        break_timer_restart(&stream->timer);
    } else if (status != paNoError) {
        return tape_fail(error, "the device '%s' was unplugged or has failed (%s)",
                         stream->device.name, Pa_GetErrorText(status));
    }
    stream->started = true;
    stream->frames_moved += request->frames;
    stream->timed_breaks +=
        break_timer_add(&stream->timer, pacer_now(), (double)stream->frames_moved / stream->rate);
    return true;
}

static size_t size_of_frames(const struct sound_stream *stream, size_t frames) {
    assert(frames * stream->channels <= SOUND_MAX_SAMPLES);
    return frames * stream->channels * sizeof(int16_t);
}

bool sound_stream_write(struct sound_stream *stream, const int16_t *samples, size_t frames,
                        struct tape_error *error) {
    struct request request = {*stream, SOUND_OUTPUT, .frames = frames};
    memcpy(request.samples, samples, size_of_frames(stream, frames));
    return transfer(stream, &request, error);
}

bool sound_stream_read(struct sound_stream *stream, int16_t *samples, size_t frames,
                       struct tape_error *error) {
    struct request request = {*stream, SOUND_INPUT, .frames = frames};
    const size_t size = size_of_frames(stream, frames);
    if (!transfer(stream, &request, error))
        return false;
    memcpy(samples, request.samples, size);
    return true;
}

static void call_stop(void *argument) {
    struct request *request = argument;
    request->status = Pa_StopStream(request->stream.handle);
}

void sound_stream_drain(struct sound_stream *stream) {
    if (stream->started)
        watch(call_stop, &(struct request){*stream});
    stream->started = false;
}

static void call_close(void *argument) {
    struct request *request = argument;
    request->status = Pa_CloseStream(request->stream.handle);
}

void sound_stream_close(struct sound_stream *stream) {
    const int saved = hush_begin();
    watch(call_close, &(struct request){*stream});
    hush_end(saved);
    stream->handle = NULL;
    sound_stop();
}

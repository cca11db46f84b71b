#include "tools/host/sound/stream.h"

#include "tools/host/sound/hush.h"

#include <portaudio.h>

/* Nobody is waiting on the sound, so ask for a deep buffer: a busy computer then drops nothing. */
#define BUFFER_SECONDS 0.4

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

static bool open_device(struct sound_stream *stream, const char *choice,
                        enum sound_direction direction, uint32_t rate, struct tape_error *error) {
    *stream = (struct sound_stream){0};
    if (!sound_device_find(choice, direction, &stream->device, error))
        return false;
    const int saved = hush_begin();
    const PaError status = negotiate(stream, direction, rate);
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

static bool check(struct sound_stream *stream, PaError status, struct tape_error *error) {
    const bool broke = status == paOutputUnderflowed || status == paInputOverflowed;
    if (broke)
        stream->breaks++;
    return broke || status == paNoError ||
           tape_fail(error, "the device '%s' was unplugged or has failed (%s)", stream->device.name,
                     Pa_GetErrorText(status));
}

static bool start(struct sound_stream *stream, struct tape_error *error) {
    if (!stream->started)
        stream->started = check(stream, Pa_StartStream(stream->handle), error);
    return stream->started;
}

bool sound_stream_write(struct sound_stream *stream, const int16_t *samples, size_t frames,
                        struct tape_error *error) {
    return start(stream, error) &&
           check(stream, Pa_WriteStream(stream->handle, samples, frames), error);
}

bool sound_stream_read(struct sound_stream *stream, int16_t *samples, size_t frames,
                       struct tape_error *error) {
    return start(stream, error) &&
           check(stream, Pa_ReadStream(stream->handle, samples, frames), error);
}

void sound_stream_drain(struct sound_stream *stream) {
    if (stream->started)
        Pa_StopStream(stream->handle);
    stream->started = false;
}

void sound_stream_close(struct sound_stream *stream) {
    const int saved = hush_begin();
    Pa_CloseStream(stream->handle);
    hush_end(saved);
    stream->handle = NULL;
    sound_stop();
}

#include "libtape/recover/decoder.h"

#include "libtape/base/array.h"
#include "libtape/dsp/dsp.h"
#include "libtape/formats/registry.h"
#include "libtape/recover/catalogue.h"
#include "libtape/recover/channel_receiver.h"
#include "libtape/recover/image_blocks.h"

#include <stdlib.h>

/* Above 16-bit samples that were never scaled, and below where a fourth power would overflow. */
#define LOUDEST_SAMPLE 1e5F

/* Some programs write one sample for each short half-cycle. That puts the high tone at the Nyquist
 * frequency, where no filter can interpolate it. Repeating each sample restores the square wave. */
enum { LOWEST_SMOOTH_RATE = 6000, LOW_RATE_REPEATS = 4 };

struct decoder {
    struct decoder_options options;
    struct format chosen;
    struct receiver_common common;
    struct recovered_tape tape;
    size_t recording_capacity;

    /* Of the recording under way. A channel has no receiver while it only repeats the first. */
    struct recovered_recording *recording;
    struct channel_receiver *receivers[RECOVERED_MOST_CHANNELS];
    float blocks[RECOVERED_MOST_CHANNELS][FRONT_END_MOST_BLOCK];
    size_t repeats; /* of each sample; the rest count the repeats too */
    double rate;
    size_t block_size, filled;
    uint64_t frames_done;

    size_t announced_arrivals;
    double announced_seconds;
};

static void add_format(struct receiver_common *common, const struct format *format) {
    if (common->framed_count + common->listened_count == MOST_FORMATS)
        return;
    if (format->listener != NULL)
        common->listened[common->listened_count++] = format;
    else
        common->framed[common->framed_count++] = format;
}

static void add_registered(struct receiver_common *common, bool guests) {
    for (size_t i = 0; i < registry_count(); i++)
        if (format_is_guest(registry_format(i)) == guests)
            add_format(common, registry_format(i));
}

struct decoder *decoder_new(const struct decoder_options *options, struct tape_error *error) {
    struct decoder *decoder = calloc(1, sizeof *decoder);
    struct demodulator *demodulator = calloc(1, sizeof *demodulator);
    if (decoder == NULL || demodulator == NULL) {
        free(decoder);
        free(demodulator);
        tape_fail_memory(error);
        return NULL;
    }
    decoder->options = options != NULL ? *options : (struct decoder_options){0};
    decoder->common.demodulator = demodulator;
    decoder->common.keeps_trace = decoder->options.keep_trace;
    /* A stage that has more to say replaces this. */
    tape_fail_memory(&decoder->common.error);
    if (decoder->options.format != NULL) {
        decoder->chosen = *decoder->options.format;
        add_format(&decoder->common, &decoder->chosen);
        decoder->common.store.has_one_format = true;
        decoder->common.searched_count = decoder->common.framed_count;
        return decoder;
    }
    add_registered(&decoder->common, false);
    for (size_t i = 0; registry_probe(i) != NULL; i++)
        add_format(&decoder->common, registry_probe(i));
    decoder->common.searched_count = decoder->common.framed_count;
    add_registered(&decoder->common, true);
    return decoder;
}

static void free_receivers(struct decoder *decoder) {
    for (size_t i = 0; i < RECOVERED_MOST_CHANNELS; i++) {
        channel_receiver_free(decoder->receivers[i]);
        decoder->receivers[i] = NULL;
    }
}

void decoder_free(struct decoder *decoder) {
    if (decoder != NULL) {
        free_receivers(decoder);
        catalogue_free(&decoder->tape);
        block_store_free(&decoder->common.store);
        free(decoder->tape.recordings);
        free(decoder->common.trace);
        free(decoder->common.demodulator);
        free(decoder);
    }
}

static bool pass_on_failure(const struct decoder *decoder, struct tape_error *error) {
    return tape_fail(error, "%s", decoder->common.error.message);
}

bool decoder_begin_recording(struct decoder *decoder, double rate, unsigned channels,
                             struct tape_error *error) {
    struct recovered_tape *tape = &decoder->tape;
    if (!(rate >= DECODER_LOWEST_RATE && rate <= DECODER_HIGHEST_RATE)) {
        return tape_fail(error, "a rate of %.0f Hz is outside %d to %d; resample the recording",
                         rate, DECODER_LOWEST_RATE, DECODER_HIGHEST_RATE);
    }
    if (channels < 1 || channels > RECOVERED_MOST_CHANNELS) {
        return tape_fail(error, "%u channels are not 1 to %d; keep those that hold the tape",
                         channels, RECOVERED_MOST_CHANNELS);
    }
    if (decoder->recording != NULL || tape->recording_count > UINT16_MAX) {
        return tape_fail(error, "a decoder takes one recording at a time, and %d in all",
                         UINT16_MAX + 1);
    }
    if (!array_reserve(&tape->recordings, &decoder->recording_capacity, tape->recording_count + 1,
                       sizeof *tape->recordings))
        return tape_fail_memory(error);
    decoder->recording = &tape->recordings[tape->recording_count++];
    *decoder->recording = (struct recovered_recording){.rate = rate, .channels = channels};
    decoder->repeats = rate < LOWEST_SMOOTH_RATE ? LOW_RATE_REPEATS : 1;
    decoder->rate = rate * (double)decoder->repeats;
    decoder->block_size = (size_t)front_end_block_size(decoder->rate, FRONT_END_HIGHEST_RATE);
    decoder->filled = 0;
    decoder->frames_done = 0;
    decoder->announced_seconds = -INFINITY;
    return true;
}

/* The end of the file's latest take in this recording. A file that may yet grow, by more blocks or
 * by what its loader loads, ends only with the recording. */
static double announcement_seconds(const struct decoder *decoder,
                                   const struct recovered_file *file) {
    double seconds = -INFINITY;
    for (size_t i = 0; i < file->take_count; i++)
        if (file->takes[i].place.recording + 1U == decoder->tape.recording_count)
            seconds = fmax(seconds, file->takes[i].end_seconds);
    bool may_grow = (file->is_cut_short && file->missing_block_count > 0) ||
                    (file->format->listener == NULL && registry_loaded_by(&file->record) != NULL);
    return may_grow && seconds > -INFINITY ? INFINITY : seconds;
}

/* Announces the files that have ended in every channel by this time. */
static bool announce(struct decoder *decoder, double until) {
    if (decoder->options.on_file == NULL || until <= decoder->announced_seconds)
        return true;
    if (decoder->announced_arrivals != decoder->common.arrivals &&
        !catalogue_build(&decoder->common.store, decoder->options.keep_loaders, &decoder->tape,
                         &decoder->common.error))
        return false;
    decoder->announced_arrivals = decoder->common.arrivals;
    for (size_t i = 0; i < decoder->tape.file_count; i++) {
        double seconds = announcement_seconds(decoder, &decoder->tape.files[i]);
        if (seconds > decoder->announced_seconds && seconds <= until)
            decoder->options.on_file(decoder->options.context, &decoder->tape.files[i]);
    }
    decoder->announced_seconds = until;
    return true;
}

static bool process_blocks(struct decoder *decoder) {
    const struct recovered_recording *recording = decoder->recording;
    double settled = INFINITY;
    for (unsigned channel = 0; channel < recording->channels; channel++) {
        const float *block = decoder->blocks[channel];
        struct channel_receiver **receiver = &decoder->receivers[channel];
        if (*receiver == NULL && channel > 0 &&
            memcmp(block, decoder->blocks[0], decoder->block_size * sizeof *block) == 0)
            continue;
        if (*receiver == NULL) {
            struct tape_place origin = {0, (uint16_t)(decoder->tape.recording_count - 1),
                                        (uint8_t)channel};
            *receiver = channel_receiver_new(&decoder->common, decoder->rate, origin,
                                             (double)decoder->frames_done / decoder->rate);
        }
        if (*receiver == NULL || !channel_receiver_feed(*receiver, block, decoder->filled))
            return false;
        settled = fmin(settled, channel_receiver_settled_seconds(*receiver));
    }
    decoder->frames_done += decoder->filled;
    decoder->filled = 0;
    return announce(decoder, settled);
}

/* What is no number, or is absurdly loud, becomes silence. */
static void copy_channel(float *out, const float *samples, size_t frames, size_t channels) {
    for (size_t i = 0; i < frames; i++) {
        float sample = samples[i * channels];
        out[i] = fabsf(sample) <= LOUDEST_SAMPLE ? sample : 0;
    }
}

/* In place, so from the end. */
static void repeat_samples(float *samples, size_t count, size_t repeats) {
    for (size_t i = count * repeats; repeats > 1 && i-- > 0;)
        samples[i] = samples[i / repeats];
}

bool decoder_feed(struct decoder *decoder, const float *samples, size_t frames,
                  struct tape_error *error) {
    if (decoder->recording == NULL)
        return tape_fail(error, "samples came before a recording was begun");
    size_t channels = decoder->recording->channels;
    while (frames > 0) {
        size_t room = (decoder->block_size - decoder->filled) / decoder->repeats;
        size_t count = frames < room ? frames : room;
        for (size_t channel = 0; channel < channels; channel++) {
            float *out = decoder->blocks[channel] + decoder->filled;
            copy_channel(out, samples + channel, count, channels);
            repeat_samples(out, count, decoder->repeats);
        }
        samples += count * channels;
        frames -= count;
        decoder->filled += count * decoder->repeats;
        if (decoder->filled == decoder->block_size && !process_blocks(decoder))
            return pass_on_failure(decoder, error);
    }
    return true;
}

bool decoder_feed_image(struct decoder *decoder, struct image *image, struct tape_error *error) {
    struct receiver_common *common = &decoder->common;
    if (decoder->recording == NULL)
        return tape_fail(error, "an image came before a recording was begun");
    const struct tape_place origin = {.recording = (uint16_t)(decoder->tape.recording_count - 1)};
    if (!image_blocks_add(&common->store, image, common->framed, common->framed_count, origin,
                          error))
        return false;
    common->arrivals++;
    decoder->recording->is_image = true;
    if (image->is_all_decoded)
        decoder->frames_done = (uint64_t)llround(pulses_seconds(&image->pulses) * decoder->rate);
    return true;
}

bool decoder_end_recording(struct decoder *decoder, struct tape_error *error) {
    struct recovered_recording *recording = decoder->recording;
    if (recording == NULL)
        return tape_fail(error, "a recording was ended before it was begun");
    for (unsigned channel = 0; channel < recording->channels; channel++) {
        memset(decoder->blocks[channel] + decoder->filled, 0,
               (decoder->block_size - decoder->filled) * sizeof(float));
    }
    if (!process_blocks(decoder))
        return pass_on_failure(decoder, error);
    recording->seconds = (double)decoder->frames_done / decoder->rate;
    for (unsigned channel = 0; channel < recording->channels; channel++) {
        struct channel_receiver *receiver = decoder->receivers[channel];
        if (receiver != NULL && !channel_receiver_finish(receiver))
            return pass_on_failure(decoder, error);
        recording->levels[channel] =
            receiver != NULL ? channel_receiver_levels(receiver) : recording->levels[0];
        recording->levels[channel].is_copy = receiver == NULL;
    }
    free_receivers(decoder);
    decoder->recording = NULL;
    return announce(decoder, INFINITY) || pass_on_failure(decoder, error);
}

const struct recovered_tape *decoder_finish(struct decoder *decoder, struct tape_error *error) {
    if (decoder->recording != NULL && !decoder_end_recording(decoder, error))
        return NULL;
    decoder->tape.trace = decoder->common.trace;
    decoder->tape.trace_count = decoder->common.trace_count;
    return catalogue_build(&decoder->common.store, decoder->options.keep_loaders, &decoder->tape,
                           error)
               ? &decoder->tape
               : NULL;
}

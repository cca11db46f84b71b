#include "libtape/recover/decoder.h"

#include "libtape/base/array.h"
#include "libtape/formats/registry.h"
#include "libtape/recover/catalogue.h"
#include "libtape/recover/image_blocks.h"
#include "libtape/recover/recording_receiver.h"

#include <math.h>
#include <stdlib.h>

struct decoder {
    struct decoder_options options;
    struct format chosen;
    struct parallel parallel;
    struct receiver_common common;

    struct block_store store;
    struct trace trace;
    struct recovered_tape tape;
    size_t recording_capacity;
    struct tape_error error; /* why a receiver failed */

    /* Of the recording under way. */
    struct recovered_recording *recording;
    struct recording_receiver receiver;
    struct arrivals arrivals;

    bool has_news; /* the store has changed since the last announcement */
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
    if (decoder == NULL) {
        tape_fail_memory(error);
        return NULL;
    }
    decoder->options = options != NULL ? *options : (struct decoder_options){0};
    decoder->common.keeps_trace = decoder->options.keep_trace;
    if (decoder->options.parallel != NULL) {
        decoder->parallel = *decoder->options.parallel;
        decoder->common.parallel = &decoder->parallel;
    }
    /* A stage that has more to say replaces this. */
    tape_fail_memory(&decoder->error);
    if (decoder->options.format != NULL) {
        decoder->chosen = *decoder->options.format;
        add_format(&decoder->common, &decoder->chosen);
        decoder->store.has_one_format = decoder->common.has_one_format = true;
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

void decoder_free(struct decoder *decoder) {
    if (decoder != NULL) {
        recording_receiver_free(&decoder->receiver);
        arrivals_free(&decoder->arrivals);
        catalogue_free(&decoder->tape);
        block_store_free(&decoder->store);
        free(decoder->tape.recordings);
        free(decoder->trace.points);
        demodulator_pool_free(&decoder->common.pool);
        free(decoder);
    }
}

static bool pass_on_failure(const struct decoder *decoder, struct tape_error *error) {
    return tape_fail(error, "%s", decoder->error.message);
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
    if (decoder->has_news && !catalogue_build(&decoder->store, decoder->options.keep_loaders,
                                              &decoder->tape, &decoder->error))
        return false;
    decoder->has_news = false;
    for (size_t i = 0; i < decoder->tape.file_count; i++) {
        double seconds = announcement_seconds(decoder, &decoder->tape.files[i]);
        if (seconds > decoder->announced_seconds && seconds <= until)
            decoder->options.on_file(decoder->options.context, &decoder->tape.files[i]);
    }
    decoder->announced_seconds = until;
    return true;
}

static bool deliver(struct decoder *decoder, struct arrivals *arrivals) {
    decoder->has_news = decoder->has_news || arrivals->count > 0;
    return arrivals_deliver(arrivals, &decoder->store, &decoder->trace, &decoder->error);
}

static bool on_round(void *context, double settled_seconds) {
    struct decoder *decoder = context;
    return deliver(decoder, &decoder->arrivals) && announce(decoder, settled_seconds);
}

/* Whether one more may follow the recordings so far and `pending` others. */
static bool check_recording(const struct decoder *decoder, double rate, unsigned channels,
                            size_t pending, struct tape_error *error) {
    if (!(rate >= DECODER_LOWEST_RATE && rate <= DECODER_HIGHEST_RATE)) {
        return tape_fail(error, "a rate of %.0f Hz is outside %d to %d; resample the recording",
                         rate, DECODER_LOWEST_RATE, DECODER_HIGHEST_RATE);
    }
    if (channels < 1 || channels > RECOVERED_MOST_CHANNELS) {
        return tape_fail(error, "%u channels are not 1 to %d; keep those that hold the tape",
                         channels, RECOVERED_MOST_CHANNELS);
    }
    if (decoder->recording != NULL || decoder->tape.recording_count + pending > UINT16_MAX) {
        return tape_fail(error, "a decoder takes one recording at a time, and %d in all",
                         UINT16_MAX + 1);
    }
    return true;
}

/* NULL when memory runs out. */
static struct recovered_recording *list_recording(struct decoder *decoder,
                                                  struct recovered_recording recording) {
    struct recovered_tape *tape = &decoder->tape;
    if (!array_reserve(&tape->recordings, &decoder->recording_capacity, tape->recording_count + 1,
                       sizeof recording))
        return NULL;
    decoder->announced_seconds = -INFINITY;
    tape->recordings[tape->recording_count] = recording;
    return &tape->recordings[tape->recording_count++];
}

static struct recording_setup setup_for(struct decoder *decoder, size_t number, double rate,
                                        unsigned channels, struct arrivals *arrivals) {
    return (struct recording_setup){
        &decoder->common, (uint16_t)number, rate, channels, decoder->options.on_file != NULL,
        arrivals};
}

bool decoder_begin_recording(struct decoder *decoder, double rate, unsigned channels,
                             struct tape_error *error) {
    if (!check_recording(decoder, rate, channels, 0, error))
        return false;
    struct recording_setup setup =
        setup_for(decoder, decoder->tape.recording_count, rate, channels, &decoder->arrivals);
    setup.sink = on_round;
    setup.context = decoder;
    decoder->receiver = recording_receiver_start(&setup);
    decoder->recording =
        list_recording(decoder, (struct recovered_recording){.rate = rate, .channels = channels});
    return decoder->recording != NULL || tape_fail_memory(error);
}

static bool check_begun(const struct decoder *decoder, struct tape_error *error) {
    return decoder->recording != NULL ||
           tape_fail(error, "samples came before a recording was begun");
}

bool decoder_feed(struct decoder *decoder, const float *samples, size_t frames,
                  struct tape_error *error) {
    return check_begun(decoder, error) &&
           (recording_receiver_feed(&decoder->receiver, samples, frames) ||
            pass_on_failure(decoder, error));
}

bool decoder_feed_from(struct decoder *decoder, decoder_reader *read, void *context,
                       struct tape_error *error) {
    return check_begun(decoder, error) &&
           (recording_receiver_feed_from(&decoder->receiver, read, context) ||
            pass_on_failure(decoder, error));
}

bool decoder_feed_image(struct decoder *decoder, struct image *image, struct tape_error *error) {
    struct receiver_common *common = &decoder->common;
    struct recovered_recording *recording = decoder->recording;
    if (recording == NULL)
        return tape_fail(error, "an image came before a recording was begun");
    const struct tape_place origin = {.recording = (uint16_t)(decoder->tape.recording_count - 1)};
    if (!image_blocks_add(&decoder->store, image, common->framed, common->framed_count, origin,
                          error))
        return false;
    decoder->has_news = true;
    recording->is_image = true;
    if (image->is_all_decoded)
        recording->seconds =
            round(pulses_seconds(&image->pulses) * recording->rate) / recording->rate;
    return true;
}

bool decoder_end_recording(struct decoder *decoder, struct tape_error *error) {
    if (decoder->recording == NULL)
        return tape_fail(error, "a recording was ended before it was begun");
    if (!recording_receiver_finish(&decoder->receiver, decoder->recording))
        return pass_on_failure(decoder, error);
    recording_receiver_free(&decoder->receiver);
    decoder->recording = NULL;
    return announce(decoder, INFINITY) || pass_on_failure(decoder, error);
}

/* One of several recordings that are read at once. */
struct hearing {
    const struct decoder_input *input;
    struct recording_setup setup;
    struct recovered_recording recording;
    struct arrivals arrivals;
    bool is_done;
};

/* The other recordings keep the threads busy, so reading ahead would only take memory. */
static bool feed_in_turn(struct recording_receiver *receiver, const struct decoder_input *input) {
    enum { FRAMES = 1024 };
    float samples[FRAMES * RECOVERED_MOST_CHANNELS];
    for (size_t count = FRAMES; count == FRAMES;) {
        count = input->read(input->context, samples, FRAMES);
        if (!recording_receiver_feed(receiver, samples, count))
            return false;
    }
    return true;
}

static void hear(void *context, size_t index) {
    struct hearing *hearing = (struct hearing *)context + index;
    const struct decoder_input *input = hearing->input;
    struct recording_receiver receiver = recording_receiver_start(&hearing->setup);
    hearing->is_done =
        feed_in_turn(&receiver, input) && recording_receiver_finish(&receiver, &hearing->recording);
    recording_receiver_free(&receiver);
}

bool decoder_add_recordings(struct decoder *decoder, const struct decoder_input *inputs,
                            size_t count, struct tape_error *error) {
    for (size_t i = 0; i < count; i++)
        if (!check_recording(decoder, inputs[i].rate, inputs[i].channels, i, error))
            return false;
    struct hearing *hearings = calloc(count + 1, sizeof *hearings);
    if (hearings == NULL)
        return tape_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        const struct decoder_input *input = &inputs[i];
        hearings[i] =
            (struct hearing){input,
                             setup_for(decoder, decoder->tape.recording_count + i, input->rate,
                                       input->channels, &hearings[i].arrivals),
                             {.rate = input->rate, .channels = input->channels}};
    }
    parallel_for(decoder->common.parallel, count, hear, hearings);
    bool done = true;
    for (struct hearing *hearing = hearings; hearing < hearings + count; hearing++) {
        done = done && hearing->is_done && list_recording(decoder, hearing->recording) != NULL &&
               deliver(decoder, &hearing->arrivals) && announce(decoder, INFINITY);
        arrivals_free(&hearing->arrivals);
    }
    free(hearings);
    return done || pass_on_failure(decoder, error);
}

const struct recovered_tape *decoder_finish(struct decoder *decoder, struct tape_error *error) {
    if (decoder->recording != NULL && !decoder_end_recording(decoder, error))
        return NULL;
    decoder->tape.trace = decoder->trace.points;
    decoder->tape.trace_count = decoder->trace.count;
    return catalogue_build(&decoder->store, decoder->options.keep_loaders, &decoder->tape, error)
               ? &decoder->tape
               : NULL;
}

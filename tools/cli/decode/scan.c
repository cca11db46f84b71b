#include "tools/cli/decode/scan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "libtape/audio/image.h"
#include "libtape/audio/recording.h"
#include "libtape/formats/registry.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"
#include "tools/host/spool.h"
#include "tools/host/threads.h"

/* A short recording is mostly search, which keeps one thread busy, so several are decoded at once.
 * A longer one shares its own work out, and so does one with several channels. */
enum { LONGEST_SHORT_SECONDS = 60, MOST_AT_ONCE = 32 };

static bool parse_format(const char *text, void *field, struct tape_error *error) {
    return registry_find(text, field, error);
}

static const struct cli_option scan_option_table[] = {
    {"format", 0, CLI_CUSTOM, CLI_FIELD(struct scan_options, format), .value = "FORMAT",
     .help = "look for this format alone. Only a plain stream of bytes needs it: raw-300-8N2, "
             "raw-1200-8N1 and the like (default: every other format)",
     .parse = parse_format},
    {0},
};

const struct cli_group scan_option_group = {.options = scan_option_table};

const struct format *scan_format(const struct scan_options *options) {
    return options->format.name[0] ? &options->format : NULL;
}

static bool is_standard_input(const char *path) {
    return strcmp(path, "-") == 0;
}

static bool can_be_read_twice(const char *path) {
    struct stat status;
    return !is_standard_input(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

const char *scan_name(const struct scan *scan, size_t index) {
    return is_standard_input(scan->paths[index]) ? "standard input" : scan->paths[index];
}

/* A slip in the last name should not wait for the first recording to be decoded. */
static bool check_paths(const char *const *paths, size_t count, struct tape_error *error) {
    size_t standard_inputs = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_standard_input(paths[i])) {
            standard_inputs++;
        } else if (access(paths[i], F_OK) != 0) {
            struct audio_source *source = recording_open(paths[i], error);
            if (!source)
                return false;
            audio_source_close(source);
        }
    }
    return standard_inputs <= 1 || tape_fail(error, "standard input can be read only once");
}

/* Notes that a recording cannot be read, if the scan may go on without it. */
static bool go_on_past(struct scan *scan, size_t index, struct tape_error *error) {
    if (!scan->failures)
        return false;
    cli_refuse(error);
    scan->failure_count++;
    scan->failures[index] = strdup(error->message);
    return scan->failures[index] || tape_fail_memory(error);
}

/* A recording that is open. */
struct input {
    size_t index;
    struct audio_source *source;
    struct spool *spool;           /* may be NULL */
    struct cli_progress *progress; /* likewise */
    uint64_t frames_read;
    bool is_unreadable, is_unspooled;
    struct tape_error error;
};

static size_t read_input(void *context, float *samples, size_t frames) {
    struct input *input = context;
    size_t count = 0;
    if (input->progress)
        cli_progress_update(input->progress, (double)input->frames_read,
                            (double)input->source->frames);
    input->is_unreadable =
        !audio_source_read(input->source, samples, frames, &count, &input->error);
    input->is_unspooled = !input->is_unreadable && input->spool &&
                          !spool_append(input->spool, samples, count, &input->error);
    input->frames_read += count;
    return input->is_unreadable || input->is_unspooled ? 0 : count;
}

/* Says what went wrong in a recording that has been decoded, and whether the scan may go on. */
static bool review(struct scan *scan, const struct input *input, struct tape_error *error) {
    if (input->is_unreadable || input->is_unspooled) {
        *error = input->error;
        if (input->is_unspooled || !go_on_past(scan, input->index, error))
            return false;
    }
    if (input->source->note[0])
        cli_warning("%s: %s", scan_name(scan, input->index), input->source->note);
    return true;
}

static bool feed(struct scan *scan, struct input input, struct tape_error *error) {
    char label[64] = "Decoding";
    if (scan->count > 1)
        snprintf(label, sizeof label, "Decoding %zu of %zu", input.index + 1, scan->count);
    struct cli_progress progress = cli_progress_start(label);
    input.progress = &progress;
    struct image *image = input.source->image;
    const bool well = (!image || decoder_feed_image(scan->decoder, image, error)) &&
                      decoder_feed_from(scan->decoder, read_input, &input, error) &&
                      decoder_end_recording(scan->decoder, error);
    cli_progress_finish(&progress);
    return well && review(scan, &input, error);
}

/* Takes over `source`, which is NULL if it could not be opened. `spool` may be NULL. */
static bool scan_source(struct scan *scan, size_t index, struct audio_source *source,
                        struct spool *spool, struct tape_error *error) {
    if (!source) /* an empty recording keeps the decoder's numbers in step with ours */
        return go_on_past(scan, index, error) &&
               decoder_begin_recording(scan->decoder, SYNTH_DEFAULT_RATE, 1, error) &&
               decoder_end_recording(scan->decoder, error);
    if (spool && source->image) { /* it can be played again as it is */
        scan->images[index] = source;
        spool = NULL;
    }
    const bool well =
        (!spool || spool_start(spool, source->rate, source->channels, error)) &&
        decoder_begin_recording(scan->decoder, source->rate, source->channels, error) &&
        feed(scan, (struct input){index, source, spool}, error);
    if (source != scan->images[index])
        audio_source_close(source);
    return well;
}

/* Short recordings that are waiting to be decoded together. */
struct group {
    struct input inputs[MOST_AT_ONCE];
    size_t count;
};

static bool is_short(const struct audio_source *source) {
    return source && !source->image && source->channels == 1 && source->frames > 0 &&
           source->frames / source->rate < LONGEST_SHORT_SECONDS;
}

/* Empties the group, even if it fails. */
static bool scan_group(struct scan *scan, struct group *group, struct tape_error *error) {
    struct decoder_input inputs[MOST_AT_ONCE];
    for (size_t i = 0; i < group->count; i++) {
        const struct audio_source *source = group->inputs[i].source;
        inputs[i] =
            (struct decoder_input){source->rate, source->channels, read_input, &group->inputs[i]};
    }
    bool well =
        group->count == 0 || decoder_add_recordings(scan->decoder, inputs, group->count, error);
    for (size_t i = 0; i < group->count; i++) {
        well = well && review(scan, &group->inputs[i], error);
        audio_source_close(group->inputs[i].source);
    }
    group->count = 0;
    return well;
}

static bool scan_path(struct scan *scan, size_t index, bool keeps_signal, struct group *group,
                      struct tape_error *error) {
    const bool is_file = can_be_read_twice(scan->paths[index]);
    struct tape_error refusal = {""};
    struct audio_source *source = recording_open(scan->paths[index], &refusal);
    if (is_file && is_short(source)) {
        group->inputs[group->count++] = (struct input){index, source};
        return group->count < MOST_AT_ONCE || scan_group(scan, group, error);
    }
    if (!scan_group(scan, group, error)) {
        audio_source_close(source);
        return false;
    }
    if (!source)
        *error = refusal;
    return scan_source(scan, index, source, keeps_signal && !is_file ? &scan->spools[index] : NULL,
                       error);
}

static bool start(struct scan *scan, const char *const *paths, size_t count,
                  const struct scan_options *options, struct tape_error *error) {
    const struct parallel threads = threads_parallel();
    const struct decoder_options decoder_options = {.format = scan_format(options),
                                                    .keep_trace = options->keep_signal,
                                                    .keep_loaders = options->keep_loaders,
                                                    .parallel = &threads};
    *scan = (struct scan){.paths = paths, .count = count};
    scan->spools = calloc(count, sizeof *scan->spools);
    scan->images = calloc(count, sizeof(struct audio_source *));
    scan->failures = options->is_batch ? calloc(count, sizeof *scan->failures) : NULL;
    if (!scan->spools || !scan->images || (options->is_batch && !scan->failures))
        return tape_fail_memory(error);
    scan->decoder = decoder_new(&decoder_options, error);
    return scan->decoder != NULL;
}

static bool finish(struct scan *scan, struct tape_error *error) {
    scan->tape = decoder_finish(scan->decoder, error);
    return scan->tape != NULL;
}

bool scan_recordings(struct scan *scan, const char *const *paths, size_t count,
                     const struct scan_options *options, struct tape_error *error) {
    if (!start(scan, paths, count, options, error) || !check_paths(paths, count, error))
        return false;
    struct group group = {0};
    for (size_t i = 0; i < count; i++)
        if (!scan_path(scan, i, options->keep_signal, &group, error))
            return false;
    return scan_group(scan, &group, error) && finish(scan, error);
}

bool scan_stream(struct scan *scan, struct byte_stream *input, const struct scan_options *options,
                 struct tape_error *error) {
    if (!start(scan, &scan->stream_path, 1, options, error)) {
        byte_stream_close(input);
        return false;
    }
    snprintf(scan->stream_name, sizeof scan->stream_name, "%s", input->name);
    scan->stream_path = scan->stream_name;
    return scan_source(scan, 0, recording_open_stream(input, NULL, error),
                       options->keep_signal ? scan->spools : NULL, error) &&
           finish(scan, error);
}

struct audio_source *scan_reopen(const struct scan *scan, size_t index, struct tape_error *error) {
    struct spool *spool = &scan->spools[index];
    if (scan->images[index])
        return synth_open(&scan->images[index]->image->pulses, NULL, error);
    return spool->file ? spool_replay(spool, error) : recording_open(scan->paths[index], error);
}

void scan_free(struct scan *scan) {
    for (size_t i = 0; scan->spools && i < scan->count; i++)
        spool_free(&scan->spools[i]);
    for (size_t i = 0; scan->images && i < scan->count; i++)
        audio_source_close(scan->images[i]);
    for (size_t i = 0; scan->failures && i < scan->count; i++)
        free(scan->failures[i]);
    free((void *)scan->failures);
    free(scan->spools);
    free((void *)scan->images);
    if (scan->decoder)
        decoder_free(scan->decoder);
    *scan = (struct scan){0};
}

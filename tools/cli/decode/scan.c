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

enum { CHUNK_FRAMES = 4096 };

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

static bool feed(struct scan *scan, size_t index, struct audio_source *source, struct spool *spool,
                 struct tape_error *error) {
    char label[64] = "Decoding";
    if (scan->count > 1)
        snprintf(label, sizeof label, "Decoding %zu of %zu", index + 1, scan->count);
    float samples[CHUNK_FRAMES * AUDIO_MAX_CHANNELS];
    struct cli_progress progress = cli_progress_start(label);
    size_t count = CHUNK_FRAMES;
    bool is_read = true;
    bool well = !source->image || decoder_feed_image(scan->decoder, source->image, error);
    for (uint64_t done = 0; well && count == CHUNK_FRAMES; done += count) {
        cli_progress_update(&progress, (double)done, (double)source->frames);
        is_read = audio_source_read(source, samples, CHUNK_FRAMES, &count, error);
        well = is_read && decoder_feed(scan->decoder, samples, count, error) &&
               (!spool || spool_append(spool, samples, count, error));
    }
    cli_progress_finish(&progress);
    return (is_read ? well : go_on_past(scan, index, error)) &&
           decoder_end_recording(scan->decoder, error);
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
        feed(scan, index, source, spool, error);
    if (well && source->note[0])
        cli_warning("%s: %s", scan_name(scan, index), source->note);
    if (source != scan->images[index])
        audio_source_close(source);
    return well;
}

static bool start(struct scan *scan, const char *const *paths, size_t count,
                  const struct scan_options *options, struct tape_error *error) {
    const struct decoder_options decoder_options = {.format = scan_format(options),
                                                    .keep_trace = options->keep_signal,
                                                    .keep_loaders = options->keep_loaders};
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
    for (size_t i = 0; i < count; i++) {
        const bool needs_spool = options->keep_signal && !can_be_read_twice(paths[i]);
        if (!scan_source(scan, i, recording_open(paths[i], error),
                         needs_spool ? &scan->spools[i] : NULL, error))
            return false;
    }
    return finish(scan, error);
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

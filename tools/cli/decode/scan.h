/* Reads recordings into the decoder, with a progress bar and any warning about a mended file.
 *
 *     struct scan scan;
 *     if (scan_recordings(&scan, paths, count, &(struct scan_options){0}, &error))
 *         use(scan.tape);
 *     scan_free(&scan);
 */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/audio/source.h"
#include "libtape/recover/decoder.h"
#include "tools/cli/command.h"
#include "tools/jobs/decode/result.h"

/* Zero means the default. */
struct scan_options {
    struct format format; /* one with no name stands for every format that is found unaided */
    bool keep_signal;     /* keeps the decoder's trace, and allows scan_reopen */
    bool keep_loaders;    /* lists the loader of a turbo tape too */
    bool is_batch;        /* reports a recording that cannot be read, and goes on */
};

/* --format, for a struct scan_options. */
extern const struct cli_group scan_option_group;

/* The format to give the decoder, or NULL. */
const struct format *scan_format(const struct scan_options *options);

struct scan {
    const struct recovered_tape *tape;
    const char *const *paths;
    size_t count;
    char **failures; /* only in a batch: why each recording could not be read, or NULL */
    size_t failure_count;

    struct decoder *decoder;
    struct spool *spools; /* for each recording; only those that came through a pipe are used */
    struct audio_source **images; /* likewise, for tape images */
    char stream_name[sizeof((struct byte_stream *)0)->name];
    const char *stream_path;
};

/* `paths` must outlast the scan. Call scan_free whether or not this succeeds. */
bool scan_recordings(struct scan *scan, const char *const *paths, size_t count,
                     const struct scan_options *options, struct tape_error *error);

/* The same for one stream that has only been peeked at, which it takes over even if it fails. */
bool scan_stream(struct scan *scan, struct byte_stream *input, const struct scan_options *options,
                 struct tape_error *error);

/* A recording from its start again, even one that came through a pipe. */
struct audio_source *scan_reopen(const struct scan *scan, size_t index, struct tape_error *error);

/* `saved` has an entry for each file, or is NULL. */
static inline struct decode_result scan_result(const struct scan *scan,
                                               const struct saved_file *saved) {
    return (struct decode_result){scan->tape, scan->paths, scan->failures, saved};
}

/* What to call a recording in a message. */
const char *scan_name(const struct scan *scan, size_t index);

void scan_free(struct scan *scan);

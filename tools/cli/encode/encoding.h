/* The command's face on libtape/master: it reads the inputs, prints errors, warnings and
 * instructions, and saves the tape. */
#pragma once

#include "libtape/master/master.h"
#include "tools/cli/io/input.h"
#include "tools/cli/options/sound.h"
#include "tools/cli/options/tape.h"

enum { ENCODING_MOST_INPUTS = 256, ENCODING_RAW_LIMIT_KIB = 256 };

struct encoding {
    const struct encode_options *options;
    const char *name; /* of the input, if there is only one */
    struct master master;
    struct program *programs; /* one for each input; empty if that went on tape as it stands */
    size_t count;
};

/* Reads each operand of the call. `first` is the first one if the caller has already opened it, or
 * NULL; it is closed here. `options` must outlast the encoding. Call encoding_free whether or not
 * this succeeds. */
enum cli_status encoding_read(struct encoding *encoding, const struct encode_options *options,
                              const struct cli_call *call,
                              const struct input_options *input_options, struct input *first);

void encoding_free(struct encoding *encoding);

/* Prints master_describe under `title`, or master_explain if that is NULL. */
void master_print(FILE *out, const struct master *master, const char *title, bool is_live);

/* Whether master_save can write there, for refusing before long work starts. */
bool master_can_save(const char *path, const struct sound_options *sound,
                     const struct output_policy *policy, struct tape_error *error);

/* Renders the tape and writes it as an image, FLAC or WAV, by extension. `sound` may be NULL. */
bool master_save(struct master *master, const char *path, const struct sound_options *sound,
                 const struct output_policy *policy, struct tape_error *error);

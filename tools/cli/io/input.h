/* The one way in which a command takes INPUT [--at ADDR].
 *
 *     struct settings {
 *         struct input_options input;
 *     };
 *     ... .groups = {{&input_option_group, CLI_FIELD(struct settings, input)}} ...
 *
 *     struct program program;
 *     enum cli_status status = input_load(path, &settings->input, &program);
 *     if (status != CLI_OK)
 *         return status;
 *
 * INPUT is a program file of any format or a recording, "-" for standard input, or FILE@ADDR for
 * a raw binary with an address of its own. Errors and warnings are printed here.
 */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/program/file.h"
#include "tools/cli/command.h"

/* Zero means the default. */
struct input_options {
    struct cli_address at;             /* --at: where a raw binary goes */
    const struct program_format *from; /* --from: the format, whatever the content looks like */
    long file;                         /* --file: which file of a recording or disk, from 1 */

    /* Set by a command that has several inputs, so that --at is no error for those that have
     * their own addresses. */
    bool several;

    bool is_raw; /* set by input_open, for FILE@ADDR */
};

/* --at, --from and --file. */
extern const struct cli_group input_option_group;

/* Replaces `*program` with one that is not empty. The status is CLI_FAILED for a recording that
 * is damaged or holds nothing, and CLI_BAD_INPUT for any other fault. */
enum cli_status input_load(const char *path, const struct input_options *options,
                           struct program *program);

/* The file that an INPUT names, which is `path` less any @ADDR: for the list of inputs that an
 * output must not replace. The result is `path` itself or lies in `buffer`. */
const char *input_file_name(const char *path, char *buffer, size_t size);

/* input_load in two steps, for a command that treats a recording in its own way. */
struct input {
    struct byte_stream *stream; /* nothing has been read from it; the caller closes it */
    bool is_recording;
    struct input_options options; /* with any @ADDR applied */
    /* NULL at first. Given a flag for each address, input_read takes a damaged recording too, and
     * sets the flags of its doubtful bytes. */
    bool *doubtful;
};

bool input_open(const char *path, const struct input_options *options, struct input *input,
                struct tape_error *error);

/* Whether it is a recording that holds samples, rather than a tape image. */
bool input_is_sound(const struct input *input);

/* Reads the stream and closes it. */
enum cli_status input_read(struct input *input, struct program *program);

/* The input, once `content` has been read from its stream. Both must outlast the result. */
struct program_source input_source(const struct input *input, const struct bytes *content);

/* Reads a program file that is already in memory, and prints its errors and warnings. */
enum cli_status input_read_source(const struct program_source *source, bool is_one_of_several,
                                  struct program *program);

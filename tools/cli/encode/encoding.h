/* Turns the inputs of `encode` or `play` into a master. Errors and warnings are printed here. */
#pragma once

#include "tools/cli/io/input.h"
#include "tools/cli/options/tape.h"
#include "tools/jobs/master/master.h"

enum { ENCODING_MOST_INPUTS = 256, ENCODING_MOST_RECORDS = 256, ENCODING_RAW_LIMIT_KIB = 256 };

struct encoding {
    const struct encode_options *options;
    const char *name; /* of the input, if there is only one */
    struct master master;

    /* Each input fills its place in one of these: as a program, or as bytes that go on tape as they
     * stand. */
    size_t count, input_count; /* read so far, and in all */
    struct program *programs;
    struct bytes *contents;
};

/* Reads each operand of the call. `first` is the first one if the caller has already opened it, or
 * NULL; it is closed here. `options` must outlast the encoding. Call encoding_free whether or not
 * this succeeds. */
enum cli_status encoding_read(struct encoding *encoding, const struct encode_options *options,
                              const struct cli_call *call,
                              const struct input_options *input_options, struct input *first);

void encoding_free(struct encoding *encoding);

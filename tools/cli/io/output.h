/* The one way in which a command writes a program: in the format that the extension names, whole
 * or not at all, and never over an input. */
#pragma once

#include "libtape/program/file.h"

struct output_request {
    const char *path;                /* "-" is standard output */
    const struct program_format *to; /* NULL to go by the extension; Intel HEX for "-" */
    bool force;
    const char *const *inputs; /* files that must not be replaced */
    size_t input_count;
    const bool *doubtful; /* NULL, or a flag for each address, for source to mark */
};

/* ca65 source, the one format that can show which bytes are doubtful. */
extern const struct program_format output_format_source;

/* The format that output_save would write; NULL if the request names none that can be written,
 * or a file that may not be replaced. Call it before slow work. */
const struct program_format *output_format(const struct output_request *request,
                                           struct tape_error *error);

/* Prints a warning if the format adds to the program or loses part of it. */
bool output_save(const struct output_request *request, const struct program *program,
                 struct tape_error *error);

/* Says on standard error what output_save has written to a file. */
void output_announce(const struct output_request *request, const struct program *program);

/* Whether the extension is that of sound or a tape image, which output_save does not write. */
bool output_is_tape(const char *path);

/* Parses --to into a `const struct program_format *`, as a CLI_CUSTOM option. */
bool output_parse_format(const char *text, void *field, struct tape_error *error);

/* The types of program file, as the command line names them. */
#pragma once

#include "libtape/program/file.h"

/* Parses a CLI_CUSTOM option into a `const struct program_format *`. */
bool format_option_parse(const char *text, void *field, struct tape_error *error);

struct format_list {
    char text[128];
};

/* The ids of every format, or of those that can be written, with commas between them. */
struct format_list format_option_ids(bool only_written);

/* The usual extension of each format that can be written, in the same way. */
struct format_list format_option_extensions(void);

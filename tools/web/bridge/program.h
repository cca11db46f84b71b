/* Programs on their way from the script. */
#pragma once

#include "libtape/program/file.h"
#include "tools/web/bridge/call.h"

/* Replaces `*program` with a library item, and makes remarks of its warnings. A recording is
 * decoded, and must hold one whole program unless the item has the `number` of a file. */
bool call_program(struct call *call, const char *key, struct program *program);

/* An item that is a program file or a disk. Free `content` whether or not it was read. */
struct call_file {
    char name[256];
    struct bytes content;
    struct program_source source; /* which points into the two above */
};
bool call_file(struct call *call, const char *key, struct call_file *file);

/* program_read, with the report's warnings and further faults made remarks. `format` may be NULL.
 */
bool call_read_program(struct call *call, const struct program_source *source,
                       struct program *program, const struct program_format **format);

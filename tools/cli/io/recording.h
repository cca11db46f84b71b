/* A recording where a program is wanted. Errors and warnings are printed here. */
#pragma once

#include "libtape/audio/byte_stream.h"
#include "libtape/program/program.h"
#include "tools/cli/command.h"

/* Decodes the stream, and closes it. `file` counts from 1; 0 takes the whole recording, which must
 * then hold one program, in one record or several. A damaged file is refused with CLI_FAILED. */
enum cli_status recording_to_program(struct byte_stream *stream, long file,
                                     struct program *program);

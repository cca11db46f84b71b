/* Our 6502 reader for the Combo module, as a program. combo_reader.s is its source. */
#pragma once

#include "libtape/formats/format.h"
#include "tools/cli/io/output.h"

/* `base` is one that combo_is_base accepts. The program's entry point asks the three questions. */
void eprom_reader(uint16_t base, struct program *program);

/* Writes it as a program file or a tape, whichever the request's extension names, and says how to
 * load it. `tape_format` is one of the Microtan's standard three, or NULL for loadc0. */
bool eprom_reader_save(const struct program *reader, const struct output_request *output,
                       const struct format *tape_format, struct tape_error *error);

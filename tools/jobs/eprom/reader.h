/* Our 6502 reader for the Combo module, as a program. combo_reader.s is its source. */
#pragma once

#include "libtape/program/program.h"

/* `base` is one that combo_is_base accepts. The program's entry point asks the three questions. */
void eprom_reader(uint16_t base, struct program *program);

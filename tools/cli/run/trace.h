/* A line for each instruction, with the clock and the registers as they were before it:
 *
 *          76012  0400  A9 2A     LDA #$2A     A=00 X=00 Y=00 S=FF P=20 ........
 */
#pragma once

#include "emu/machine.h"

#include <stdio.h>

/* Takes over the machine's watcher, for the instructions from `first` to `last` inclusive. */
void trace_start(struct machine *machine, FILE *stream, uint16_t first, uint16_t last);

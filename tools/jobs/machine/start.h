/* Switches a machine on, puts a program into it, and sets that going. */
#pragma once

#include "emu/machine.h"
#include "libtape/base/error.h"
#include "libtape/program/program.h"
#include "tools/jobs/firmware/firmware.h"

/* machine_init with the firmware's ROMs and, unless `setup` has a clock, the one that they are
 * timed for. With `for_tape`, the loader and dumper are in RAM, as if keyed in. */
void start_machine(struct machine *machine, const struct firmware *firmware,
                   struct machine_setup setup, bool for_tape);

/* Where start_program enters machine code: at its entry point, or else at its first byte above the
 * screen, or else at its first byte. */
uint16_t start_address(const struct program *program);

/* A snapshot resumes, BASIC is started and told to RUN, and machine code is entered by the
 * monitor's G command.
 * Without `run`, the program is only loaded. Fails if it does not lie in RAM, or needs a BASIC
 * that the machine lacks. */
bool start_program(struct machine *machine, const struct program *program, bool run,
                   struct tape_error *error);

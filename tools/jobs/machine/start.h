/* Puts a program into a machine that has just been switched on, and sets it going. */
#pragma once

#include "emu/machine.h"
#include "libtape/base/error.h"
#include "libtape/program/program.h"

/* A snapshot resumes, BASIC is started and told to RUN, and machine code is entered by the
 * monitor's G command: at its entry point, or else at its first byte above the screen.
 * Without `run`, the program is only loaded. Fails if it does not lie in RAM, or needs a BASIC
 * that the machine lacks. */
bool start_program(struct machine *machine, const struct program *program, bool run,
                   struct tape_error *error);

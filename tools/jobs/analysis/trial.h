/* Starts a program in the emulator, under the built-in monitor, and watches what it does.
 *
 * A program that is entered at the wrong place uses registers and variables that it has not set,
 * returns from calls that were never made, or runs off into data. */
#pragma once

#include "libtape/program/program.h"

struct trial {
    bool crashed;                    /* ran an undocumented opcode, or memory with nothing in it */
    bool underflowed;                /* took more from the stack than it had put there */
    bool draws;                      /* wrote to the screen, or printed */
    bool used_unset_register;        /* or flag, before its first call */
    unsigned unset_variables;        /* addresses that it read before anything had set them */
    bool ran[PROGRAM_ADDRESS_SPACE]; /* the program's own instructions, as they were loaded */
};

/* Runs from `entry` for at most `seconds` of machine time, striking a few keys. A snapshot resumes
 * instead. The trial ends early at a ROM routine that the built-in monitor lacks. False if memory
 * runs out. */
bool trial_run_program(const struct program *program, uint16_t entry, double seconds,
                       struct trial *trial);

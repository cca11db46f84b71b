/* Microtan BASIC on the serial console: leaving it, and starting it again round a program that is
 * already in memory.
 *
 * The loader overwrites BASIC's page zero, so only a cold start brings BASIC back. One that is told
 * the memory size skips its test of RAM, and clears only 0400-0402. A few POKEs then restore the
 * program's first link and its end. */
#pragma once

#include "libtape/program/program.h"
#include "tools/jobs/serial/link.h"

enum { BASIC_CONSOLE_COLD_START = 0xE2ED, BASIC_CONSOLE_ERASE_LINE = '@' };

/* What a cold start forgets, the variables apart. */
struct basic_state {
    uint16_t memory_size, width;
    uint16_t first_link; /* the two bytes at 0401 */
    uint16_t end;        /* the first address past the program */
};

/* Makes `state` describe a BASIC program. */
void basic_state_set_program(struct basic_state *state, const struct program *program);

struct basic_command {
    char text[80];
};

/* The line that makes a newly started BASIC take up the program in memory. */
struct basic_command basic_adopt_command(const struct basic_state *state);

/* From the monitor's prompt to BASIC's. Without `state`, BASIC counts the RAM, which wipes it. */
bool basic_console_start(struct link *link, const struct basic_state *state,
                         struct tape_error *error);

/* From BASIC, whatever it is doing, to the monitor's prompt. */
bool basic_console_leave(struct link *link, struct basic_state *state, struct tape_error *error);

/* From BASIC's prompt. */
bool basic_console_run(struct link *link, struct tape_error *error);

/* The monitor's serial console, worked as a careful typist would.
 *
 * The monitor has no type-ahead, so each key waits for its echo and each line for its whole prompt.
 * A line whose echo is wrong is spoiled, so that the monitor refuses it, and is typed again. */
#pragma once

#include "tools/jobs/serial/link.h"

/* Neither a command nor a digit, so the monitor refuses any line that holds it. */
enum { CONSOLE_SPOILER = 'Z' };

/* Types each key, and waits for its echo. False at the first that is wrong or missing. */
bool console_type(struct link *link, const char *text);

/* Abandons whatever line is open, and waits for the prompt. False if it does not come. */
bool console_reach_prompt(struct link *link);

/* The calls below start at the prompt and, but for console_go, end there. */

/* One reading, which has no check. */
bool console_read(struct link *link, uint16_t address, uint8_t *data, size_t size,
                  struct tape_error *error);

enum { CONSOLE_WRITE_LIMIT = 512 };

/* If any echo was wrong, it also reads the bytes back and mends them. */
bool console_write(struct link *link, uint16_t address, const uint8_t *data, size_t size,
                   struct tape_error *error);

/* Reads until two readings agree. */
bool console_read_surely(struct link *link, uint16_t address, uint8_t *data, size_t size,
                         struct tape_error *error);

/* Types the G command. */
bool console_go(struct link *link, uint16_t address, struct tape_error *error);

/* The 6551's two settings registers, as they lie at BFD2. */
struct console_chip {
    uint8_t command, control;
};

/* Reads the registers, and sets the link to match. A pty may have answered at another rate. */
bool console_read_chip(struct link *link, struct console_chip *chip, struct tape_error *error);

/* Moves both ends to `line`, and keeps `chip` up to date. */
bool console_set_line(struct link *link, struct console_chip *chip, struct line line,
                      struct tape_error *error);

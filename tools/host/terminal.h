/* What the terminal, if there is one, can show. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

enum cli_colour { CLI_PLAIN, CLI_BOLD, CLI_RED, CLI_GREEN, CLI_YELLOW };

/* Whether `stream` is a terminal that can redraw a line. */
bool cli_is_terminal(FILE *stream);

/* The escape sequence that selects a colour on `stream`; "" off a terminal or under NO_COLOR. */
const char *cli_colour(FILE *stream, enum cli_colour colour);

/* The width of the terminal on standard error, or 80. */
int cli_terminal_columns(void);

/* Takes a progress bar or meter off the last line of standard error, if that is a terminal.
 * Messages do this by themselves; call it before printing a result. */
void cli_erase_line(void);

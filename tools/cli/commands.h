/* The program's commands. The build writes this table from the file names in tools/cli/commands. */
#pragma once

#include "tools/cli/command.h"

/* In alphabetical order; ends with NULL. */
extern const struct command *const cli_commands[];

/* The program itself: the command whose subcommands those are. */
extern const struct command cli_program;

# Writes the table that tools/cli/commands.h declares, with a line for each tools/cli/commands/NAME.c.

file(GLOB command_sources CONFIGURE_DEPENDS tools/cli/commands/*.c)

set(declarations "")
set(entries "")
foreach(source IN LISTS command_sources)
  cmake_path(GET source STEM name)
  string(APPEND declarations "extern const struct command command_${name};\n")
  string(APPEND entries "    &command_${name},\n")
endforeach()

set(COMMAND_TABLE ${GENERATED_DIR}/commands.c)
file(CONFIGURE OUTPUT ${COMMAND_TABLE} CONTENT [[
/* Generated from the names of the files in tools/cli/commands. */
#include "tools/cli/commands.h"

@declarations@
const struct command *const cli_commands[] = {
@entries@    NULL,
};
]] @ONLY)

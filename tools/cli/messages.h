/* Messages for a person, on standard error, and JSON results, on standard output.
 *
 * Each message is a printf format without the final newline. Control characters in it, other than
 * newlines and tabs, are shown as escapes, so no file name can drive the terminal. */
#pragma once

#include <stdio.h>

#include "tools/cli/command.h"
#include "tools/jobs/remarks.h"

#define CLI_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct cJSON;

/* Prints the message as it is. */
void cli_note(const char *format, ...) CLI_PRINTF(1);

/* Prints "microtan: warning: " and the message. */
void cli_warning(const char *format, ...) CLI_PRINTF(1);

/* Prints a job's remarks as the two functions above do. */
extern const struct remarks cli_remarks;

/* Prints "microtan: error: " and the message, and returns `status`. */
enum cli_status cli_error(enum cli_status status, const char *format, ...) CLI_PRINTF(2);

/* Prints the error of a call that failed, and returns CLI_BAD_INPUT. */
enum cli_status cli_refuse(const struct tape_error *error);

/* Prints text that is part of a result, such as a path, with the same escapes. */
void cli_print_text(FILE *out, const char *text);

/* Prints `json` and a newline, and deletes it. Says so and returns false if memory ran out, which
 * a NULL `json` is taken to mean. */
bool cli_print_json(struct cJSON *json);

#include "tools/cli/help.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "tools/cli/messages.h"
#include "tools/cli/option_list.h"
#include "tools/cli/values.h"

enum { PAGE_WIDTH = 80, OPTION_COLUMN = 26, COMMAND_COLUMN = 14 };

CLI_PRINTF(2) static void extend(struct cli_phrase *phrase, const char *format, ...) {
    const size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

struct cli_phrase cli_path(const char *parent_path, const struct command *command) {
    struct cli_phrase path = {""};
    extend(&path, "%s %s", parent_path, command->name);
    return path;
}

struct cli_phrase cli_usage(const struct command *command) {
    if (command->subcommands)
        return (struct cli_phrase){" COMMAND [ARGUMENT...]"};

    struct cli_phrase usage = {""};
    if (command->operands)
        extend(&usage, " %s", command->operands);
    const struct cli_option_list list = cli_list_options(command);
    for (size_t i = 0; i < list.count; i++) {
        const struct cli_option *option = list.entries[i].option;
        if (option->required && option->letter)
            extend(&usage, " -%c %s", option->letter, option->value);
        else if (option->required)
            extend(&usage, " --%s %s", option->name, option->value);
    }
    if (list.count > 1)
        extend(&usage, " [OPTION...]");
    return usage;
}

struct cli_phrase cli_option_synopsis(const struct cli_option *option) {
    struct cli_phrase synopsis = {""};
    if (option->letter)
        extend(&synopsis, "-%c, ", option->letter);
    extend(&synopsis, "--%s", option->name);
    if (option->value)
        extend(&synopsis, " %s", option->value);
    return synopsis;
}

struct cli_phrase cli_option_help(const struct cli_option *option) {
    struct cli_phrase help = {""};
    extend(&help, "%s", option->help);
    if (cli_choices(option)) {
        struct cli_phrase choices;
        cli_list_choices(cli_choices(option), choices.text, sizeof choices.text);
        extend(&help, ": %s", choices.text);
    }
    return help;
}

/* Fills lines from column `indent`, where the cursor already is. */
static void print_wrapped(FILE *out, const char *text, int indent) {
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = fprintf(out, "\n%*s", indent, "") - 1;
        column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
        text += length;

        const size_t gap = strspn(text, " \n");
        if (text[gap] && memchr(text, '\n', gap))
            column = fprintf(out, "\n\n%*s", indent, "") - 2;
        text += gap;
    }
    fputc('\n', out);
}

static void print_row(FILE *out, int margin, const char *term, int column, const char *meaning) {
    int used = fprintf(out, "%*s%s", margin, "", term);
    if (used + 2 > column) {
        fputc('\n', out);
        used = 0;
    }
    fprintf(out, "%*s", column - used, "");
    print_wrapped(out, meaning, column);
}

static void print_options(FILE *out, const struct command *command) {
    const struct cli_option_list list = cli_list_options(command);
    for (size_t i = 0; i < list.count; i++) {
        const struct cli_entry *entry = &list.entries[i];
        if (i == 0 || strcmp(entry->title, list.entries[i - 1].title) != 0)
            fprintf(out, "\n%s:\n", entry->title);
        print_row(out, entry->option->letter ? 2 : 6, cli_option_synopsis(entry->option).text,
                  OPTION_COLUMN, cli_option_help(entry->option).text);
    }
}

static void print_subcommands(FILE *out, const struct command *command) {
    fputs("\nCommands:\n", out);
    for (const struct command *const *sub = command->subcommands; *sub; sub++)
        print_row(out, 2, (*sub)->name, COMMAND_COLUMN, (*sub)->summary);
}

static void print_examples(FILE *out, const struct command *command) {
    for (size_t i = 0; i < CLI_MAX_EXAMPLES && command->examples[i].line; i++) {
        if (i == 0)
            fputs(command->examples[1].line ? "\nExamples:\n" : "\nExample:\n", out);
        fprintf(out, "  %s:\n    %s\n", command->examples[i].purpose, command->examples[i].line);
    }
}

void cli_print_help(FILE *out, const struct command *command, const char *path) {
    fprintf(out, "Usage: %s%s\n\n", path, cli_usage(command).text);
    if (command->description)
        print_wrapped(out, command->description, 0);
    else
        fprintf(out, "%c%s.\n", toupper((unsigned char)command->summary[0]), command->summary + 1);

    if (command->subcommands)
        print_subcommands(out, command);
    else
        print_options(out, command);
    print_examples(out, command);
    if (command->subcommands)
        fprintf(out, "\nRun '%s COMMAND --help' for more about a command.\n", path);
}

#include "tools/cli/parse.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "libtape/base/address.h"
#include "tools/cli/option_list.h"
#include "tools/cli/suggest.h"
#include "tools/cli/values.h"

/* getopt_long reports the long option at index N of the list as FIRST_LONG_CODE + N. */
enum { OPERAND_CODE = 1, FIRST_LONG_CODE = 256 };

struct getopt_tables {
    struct option names[CLI_MAX_OPTIONS + 1];
    char letters[2 * CLI_MAX_OPTIONS + 3];
};

bool cli_given(const struct cli_call *call, const char *name) {
    for (size_t i = 0; i < call->given_count; i++)
        if (strcmp(call->given[i], name) == 0)
            return true;
    return false;
}

static struct getopt_tables make_getopt_tables(const struct cli_option_list *list) {
    /* '-' yields operands in place, whatever POSIXLY_CORRECT says; ':' leaves the errors to us. */
    struct getopt_tables tables = {.letters = "-:"};
    size_t used = strlen(tables.letters);
    for (size_t i = 0; i < list->count; i++) {
        const struct cli_option *option = list->entries[i].option;
        const int argument = option->type == CLI_FLAG ? no_argument : required_argument;
        tables.names[i] = (struct option){option->name, argument, NULL, FIRST_LONG_CODE + (int)i};
        if (option->letter)
            tables.letters[used++] = option->letter;
        if (option->letter && argument == required_argument)
            tables.letters[used++] = ':';
    }
    return tables;
}

static const struct cli_entry *find_entry(const struct cli_option_list *list, int code) {
    if (code >= FIRST_LONG_CODE)
        return &list->entries[code - FIRST_LONG_CODE];
    for (size_t i = 0; code && i < list->count; i++)
        if (list->entries[i].option->letter == code)
            return &list->entries[i];
    return NULL;
}

static void set_defaults(const struct command *command, char *settings) {
    if (command->defaults)
        memcpy(settings, command->defaults, command->settings_size);
    for (size_t i = 0; i < CLI_MAX_GROUPS && command->groups[i].group; i++) {
        const struct cli_group_use *use = &command->groups[i];
        if (use->group->defaults)
            memcpy(settings + use->field.offset, use->group->defaults, use->field.size);
    }
}

static bool append(struct cli_list *list, const char *text, struct tape_error *error) {
    if (list->count == CLI_LIST_CAPACITY)
        return tape_fail(error, "it can be given at most %d times", CLI_LIST_CAPACITY);
    list->items[list->count++] = text;
    return true;
}

static bool store_address(const char *text, struct cli_address *address, struct tape_error *error) {
    uint32_t value = 0;
    if (!address_parse(text, UINT16_MAX, &value, error))
        return false;
    *address = (struct cli_address){.given = true, .value = (uint16_t)value};
    return true;
}

static bool store(const struct cli_option *option, const char *text, void *field,
                  struct tape_error *error) {
    const bool is_path =
        option->type == CLI_PATH || option->type == CLI_FOLDER || option->type == CLI_PATHS;
    if (is_path && !*text)
        return tape_fail(error, "the name is empty");

    switch (option->type) {
    case CLI_FLAG:
        *(bool *)field = true;
        return true;
    case CLI_TEXT:
    case CLI_PATH:
    case CLI_FOLDER:
        *(const char **)field = text;
        return true;
    case CLI_PATHS:
        return append(field, text, error);
    case CLI_INTEGER:
        return cli_parse_integer(text, (long)option->minimum, (long)option->maximum, field, error);
    case CLI_REAL:
        return cli_parse_real(text, option->minimum, option->maximum, field, error);
    case CLI_ADDRESS:
        return store_address(text, field, error);
    case CLI_CHOICE:
        return cli_parse_choice(text, option->choices, field, error);
    case CLI_CUSTOM:
        break;
    }
    return option->parse(text, field, error);
}

static bool take_option(const struct cli_entry *entry, const char *text, char *settings,
                        struct cli_call *call, struct tape_error *error) {
    const struct cli_option *option = entry->option;
    struct tape_error cause;
    if (!store(option, text, settings + entry->offset, &cause))
        return tape_fail(error, "--%s: %s", option->name, cause.message);
    if (!cli_given(call, option->name))
        call->given[call->given_count++] = option->name;
    return true;
}

static void explain_unknown(const struct cli_option_list *list, const char *argument,
                            struct tape_error *error) {
    const char *start = argument + strspn(argument, "-");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);

    struct cli_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < list->count; i++)
        cli_suggest(&suggestion, list->entries[i].option->name);
    if (suggestion.best)
        tape_fail(error, "unknown option '%s'; did you mean '--%s'?", argument, suggestion.best);
    else
        tape_fail(error, "unknown option '%s'", argument);
}

/* getopt_long has refused `argument`; `code` is the option that it recognised there, if any. */
static void explain_refusal(const struct cli_option_list *list, int code, const char *argument,
                            struct tape_error *error) {
    const struct cli_entry *entry = find_entry(list, code);
    if (!entry)
        explain_unknown(list, argument, error);
    else if (entry->option->type == CLI_FLAG)
        tape_fail(error, "--%s takes no value", entry->option->name);
    else
        tape_fail(error, "--%s needs a value: --%s %s", entry->option->name, entry->option->name,
                  entry->option->value);
}

/* getopt_long would read "-force" as -f with more letters, and "-output" as -o utput. */
static bool lacks_second_dash(const struct cli_option_list *list, const char *argument) {
    for (size_t i = 0; argument[0] == '-' && i < list->count; i++)
        if (strcmp(argument + 1, list->entries[i].option->name) == 0)
            return true;
    return false;
}

static bool check_complete(const struct command *command, const struct cli_option_list *list,
                           const struct cli_call *call, struct tape_error *error) {
    if (call->operand_count < command->min_operands)
        return tape_fail(error, "missing %s", command->operands);
    if (call->operand_count > command->max_operands && strstr(command->operands, "..."))
        return tape_fail(error, "%zu inputs are more than the limit of %zu; take them in parts",
                         call->operand_count, (size_t)command->max_operands);
    if (call->operand_count > command->max_operands)
        return tape_fail(error, "unexpected argument '%s'", call->operands[command->max_operands]);
    for (size_t i = 0; i < list->count; i++) {
        const struct cli_option *option = list->entries[i].option;
        if (option->required && !cli_given(call, option->name))
            return tape_fail(error, "missing --%s %s (%s)", option->name, option->value,
                             option->help);
    }
    return true;
}

enum cli_parsed cli_parse(const struct command *command, int argc, char **argv, void *settings,
                          struct cli_call *call, struct tape_error *error) {
    const struct cli_option_list list = cli_list_options(command);
    const struct getopt_tables tables = make_getopt_tables(&list);
    set_defaults(command, settings);

    /* Operands are gathered over the arguments that have been read. */
    char **operands = argv + 1;
    *call = (struct cli_call){.settings = settings, .operands = (const char *const *)operands};

    optind = 0; /* starts getopt_long afresh */
    for (;;) {
        const char *argument = argv[optind ? optind : 1];
        const int code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == -1)
            break;
        if (code == OPERAND_CODE) {
            operands[call->operand_count++] = optarg;
            continue;
        }
        const bool one_dash = lacks_second_dash(&list, argument);
        const struct cli_entry *entry = one_dash ? NULL : find_entry(&list, code);
        if (!entry) {
            explain_refusal(&list, one_dash ? 0 : optopt, argument, error);
            return CLI_PARSED_ERROR;
        }
        if (entry->option == &cli_help_option)
            return CLI_PARSED_HELP;
        if (!take_option(entry, optarg, settings, call, error))
            return CLI_PARSED_ERROR;
    }
    for (int i = optind; i < argc; i++)
        operands[call->operand_count++] = argv[i];
    return check_complete(command, &list, call, error) ? CLI_PARSED_CALL : CLI_PARSED_ERROR;
}

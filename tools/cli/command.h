/* How a command describes itself.
 *
 * tools/cli/commands/NAME.c defines `const struct command command_NAME`. Parsing, --help, spelling
 * suggestions, the man page and shell completion all come from that one description:
 *
 *     struct settings {
 *         const char *output;
 *         long copies;
 *         struct sound_settings sound;
 *     };
 *
 *     static const struct cli_option options[] = {
 *         {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output), .value = "FILE",
 *          .help = "where to write", .required = true},
 *         {"copies", 0, CLI_INTEGER, CLI_FIELD(struct settings, copies), .value = "N",
 *          .help = "how many (default 1)", .minimum = 1, .maximum = 9},
 *         {0},
 *     };
 *
 *     static enum cli_status run(const struct cli_call *call) {
 *         const struct settings *settings = call->settings;
 *         ...
 *     }
 *
 *     const struct command command_copy = {
 *         .name = "copy",
 *         .summary = "copy a tape",
 *         .operands = "TAPE", .min_operands = 1, .max_operands = 1,
 *         .description = "Whole sentences. A newline starts a new paragraph.",
 *         .examples = {{"microtan copy a.wav -o b.wav", "Copy one tape"}},
 *         .options = options,
 *         .groups = {{&sound_options, CLI_FIELD(struct settings, sound)}},
 *         .settings_size = sizeof(struct settings),
 *         .defaults = &(const struct settings){.copies = 1},
 *         .run = run,
 *     };
 */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libtape/base/error.h"

/* The program's exit statuses. */
enum cli_status {
    CLI_OK = 0,
    CLI_FAILED = 1,   /* the tape or link was bad, or nothing was found */
    CLI_BAD_INPUT = 2 /* bad usage, or a file that cannot be read or written */
};

/* What an option takes, and the C type of the field that receives it. */
enum cli_type {
    CLI_FLAG,    /* bool */
    CLI_TEXT,    /* const char * */
    CLI_PATH,    /* const char *, never empty */
    CLI_FOLDER,  /* const char *, never empty */
    CLI_PATHS,   /* struct cli_list; the option may be repeated */
    CLI_INTEGER, /* long, in decimal, from `minimum` to `maximum` */
    CLI_REAL,    /* double, from `minimum` to `maximum` */
    CLI_ADDRESS, /* struct cli_address, in hex */
    CLI_CHOICE,  /* int or an enum: the index in `choices` */
    CLI_CUSTOM   /* whatever `parse` stores */
};

struct cli_address {
    bool given;
    uint16_t value;
};

enum { CLI_LIST_CAPACITY = 32 };

struct cli_list {
    const char *items[CLI_LIST_CAPACITY];
    size_t count;
};

/* A place in a settings struct. */
struct cli_field {
    size_t offset, size;
};

#define CLI_FIELD(type, member)                                                                    \
    { offsetof(type, member), sizeof(((type *)0)->member) }

struct cli_option {
    const char *name; /* without the dashes; NULL ends a table */
    char letter;      /* the short form, or 0 */
    enum cli_type type;
    struct cli_field field;
    const char *value; /* what help calls the value, such as "FILE"; NULL for a flag */
    const char *help;  /* a lower-case phrase with no full stop; it names the default */
    bool required;
    double minimum, maximum;
    /* Ends with NULL, and is listed in help. For a type other than CLI_CHOICE the words are only
     * offered by help and completion. */
    const char *const *choices;
    const char *const *(*list_choices)(void); /* in their place, for words that a registry holds */
    /* For CLI_CUSTOM; called at each use of the option. The frame adds the option's name to the
     * error. */
    bool (*parse)(const char *text, void *field, struct tape_error *error);
};

static inline const char *const *cli_choices(const struct cli_option *option) {
    return option->list_choices ? option->list_choices() : option->choices;
}

/* Options that several commands share. Their fields lie in a struct of the group's own, which
 * each command embeds in its settings. */
struct cli_group {
    const char *title; /* its heading in help, such as "Sound"; NULL for none */
    const struct cli_option *options;
    const void *defaults; /* a value of the group's struct, or NULL to leave it as it is */
};

struct cli_group_use {
    const struct cli_group *group;
    struct cli_field field;
};

struct cli_example {
    const char *line;    /* starts with "microtan" */
    const char *purpose; /* a capitalised phrase with no full stop */
};

enum { CLI_MAX_OPTIONS = 64, CLI_MAX_GROUPS = 6, CLI_MAX_EXAMPLES = 5, CLI_UNLIMITED = INT_MAX };

/* A parsed command line. */
struct cli_call {
    const void *settings;
    const char *const *operands;
    size_t operand_count;
    const char *given[CLI_MAX_OPTIONS]; /* read it through cli_given */
    size_t given_count;
};

struct command {
    const char *name;
    const char *summary;  /* a lower-case phrase, at most 66 characters */
    const char *operands; /* as the usage line shows them, such as "INPUT..."; NULL for none */
    size_t min_operands, max_operands;
    const char *description;
    struct cli_example examples[CLI_MAX_EXAMPLES]; /* at least one */
    const struct cli_option *options;              /* may be NULL */
    struct cli_group_use groups[CLI_MAX_GROUPS];
    size_t settings_size;
    const void *defaults; /* the settings before any option; NULL for all zero */
    enum cli_status (*run)(const struct cli_call *call);
    /* In place of options and `run`, for commands such as `firmware add`. Ends with NULL. */
    const struct command *const *subcommands;
};

/* Whether the option of this long name was on the command line. */
bool cli_given(const struct cli_call *call, const char *name);

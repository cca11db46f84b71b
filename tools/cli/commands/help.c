#include "tools/cli/help.h"
#include "tools/cli/commands.h"
#include "tools/cli/dispatch.h"
#include "tools/cli/man_page.h"

struct settings {
    bool man;
};

static const struct cli_option options[] = {
    {"man", 0, CLI_FLAG, CLI_FIELD(struct settings, man),
     .help = "print the source of the manual page, which covers every command"},
    {0},
};

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    if (settings->man) {
        cli_print_man_page(stdout, &cli_program);
        return CLI_OK;
    }

    const struct command *command = &cli_program;
    struct cli_phrase path = {"microtan"};
    for (size_t i = 0; i < call->operand_count; i++) {
        command = cli_find_subcommand(command, path.text, call->operands[i]);
        if (!command)
            return CLI_BAD_INPUT;
        path = cli_path(path.text, command);
    }
    cli_print_help(stdout, command, path.text);
    return CLI_OK;
}

const struct command command_help = {
    .name = "help",
    .summary = "describe the program or one of its commands",
    .operands = "[COMMAND]",
    .max_operands = 2,
    .examples = {{"microtan help decode", "See the options of decode"},
                 {"microtan help --man | man -l -", "Read the whole manual"}},
    .options = options,
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include "tools/cli/completion.h"
#include "tools/cli/commands.h"
#include "tools/cli/messages.h"
#include "tools/cli/values.h"

static enum cli_status run(const struct cli_call *call) {
    static const char *const shells[] = {"bash", "fish", "zsh", NULL};
    static void (*const printers[])(FILE *, const struct command *) = {
        cli_print_bash_completion, cli_print_fish_completion, cli_print_zsh_completion};

    int shell = 0;
    struct tape_error error;
    if (!cli_parse_choice(call->operands[0], shells, &shell, &error))
        return cli_refuse(&error);
    printers[shell](stdout, &cli_program);
    return CLI_OK;
}

const struct command command_completion = {
    .name = "completion",
    .summary = "print a script that makes the Tab key complete commands",
    .operands = "bash|fish|zsh",
    .min_operands = 1,
    .max_operands = 1,
    .description = "Prints a script that teaches a shell to complete the commands, their options "
                   "and their values. An installed copy has already put these in place.",
    .examples = {{"microtan completion bash > microtan.bash", "Save the script, to source it"}},
    .run = run,
};

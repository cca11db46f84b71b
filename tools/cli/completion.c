#include "tools/cli/completion.h"

#include <string.h>

#include "tools/cli/help.h"
#include "tools/cli/option_list.h"

static void print_choices(FILE *out, const struct cli_option *option) {
    const char *const *choices = cli_choices(option);
    for (const char *const *choice = choices; choice && *choice; choice++)
        fprintf(out, "%s%s", choice == choices ? "" : " ", *choice);
}

static const char *value_kind(const struct cli_option *option) {
    if (option->type == CLI_PATH || option->type == CLI_PATHS)
        return "files";
    return option->type == CLI_FOLDER ? "folders" : "words";
}

/* Arms of a shell `case` on "COMMAND PATH:PREVIOUS WORD". */
static void print_arms(FILE *out, const struct command *command, const char *path) {
    if (command->subcommands) {
        fprintf(out, "    '%s:'*) kind=commands offers='", path);
        for (const struct command *const *sub = command->subcommands; *sub; sub++)
            fprintf(out, "%s%s", sub == command->subcommands ? "" : " ", (*sub)->name);
        fputs("' flags=--help ;;\n", out);
        for (const struct command *const *sub = command->subcommands; *sub; sub++)
            print_arms(out, *sub, cli_path(path, *sub).text);
        return;
    }
    const struct cli_option_list list = cli_list_options(command);
    for (size_t i = 0; i < list.count; i++) {
        const struct cli_option *option = list.entries[i].option;
        if (option->type == CLI_FLAG)
            continue;
        fprintf(out, "    '%s:--%s'", path, option->name);
        if (option->letter)
            fprintf(out, " | '%s:-%c'", path, option->letter);
        fprintf(out, ") kind=%s offers='", value_kind(option));
        print_choices(out, option);
        fputs("' ;;\n", out);
    }
    fprintf(out, "    '%s:'*) kind=files flags='", path);
    for (size_t i = 0; i < list.count; i++)
        fprintf(out, "%s--%s", i ? " " : "", list.entries[i].option->name);
    fputs("' ;;\n", out);
}

/* Two functions that bash and zsh read alike. Given the words before the cursor, the second sets
 * `kind` (commands, files, folders or words), `offers` and `flags`. */
static void print_lookup(FILE *out, const struct command *program) {
    fputs("_microtan_case() {\n"
          "    kind='' offers='' flags=''\n"
          "    case $1 in\n",
          out);
    print_arms(out, program, program->name);
    fputs("    esac\n"
          "}\n\n"
          "_microtan_lookup() {\n"
          "    local route=microtan word previous=''\n"
          "    _microtan_case \"$route:\"\n"
          "    for word in \"$@\"; do\n"
          "        if [[ $kind == commands ]]; then\n"
          "            route=\"$route $word\"\n"
          "            _microtan_case \"$route:\"\n"
          "        fi\n"
          "        [[ $word == '=' ]] || previous=$word\n"
          "    done\n"
          "    _microtan_case \"$route:$previous\"\n"
          "}\n\n",
          out);
}

void cli_print_bash_completion(FILE *out, const struct command *program) {
    print_lookup(out, program);
    fputs("_microtan() {\n"
          "    local current=${COMP_WORDS[COMP_CWORD]#=} kind offers flags offer\n"
          "    _microtan_lookup \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"\n"
          "    [[ $current == -* && -n $flags ]] && kind=words offers=$flags\n"
          "    COMPREPLY=()\n"
          "    case $kind in\n"
          "    files) compopt -o default ;;\n"
          "    folders) compopt -o dirnames ;;\n"
          "    esac\n"
          "    for offer in $offers; do\n"
          "        if [[ $offer == \"$current\"* ]]; then COMPREPLY+=(\"$offer\"); fi\n"
          "    done\n"
          "}\n\n"
          "complete -F _microtan microtan\n",
          out);
}

void cli_print_zsh_completion(FILE *out, const struct command *program) {
    fputs("#compdef microtan\n\n", out);
    print_lookup(out, program);
    fputs("_microtan() {\n"
          "    local kind offers flags\n"
          "    _microtan_lookup \"${(@)words[2,CURRENT-1]}\"\n"
          "    [[ $PREFIX == -* && -n $flags ]] && kind=words offers=$flags\n"
          "    case $kind in\n"
          "    files) _files ;;\n"
          "    folders) _files -/ ;;\n"
          "    esac\n"
          "    compadd -- ${=offers}\n"
          "}\n\n"
          "if [[ $funcstack[1] == _microtan ]]; then _microtan; else compdef _microtan microtan; "
          "fi\n",
          out);
}

static void print_fish_description(FILE *out, const char *text) {
    fputs(" -d '", out);
    for (; *text; text++)
        fprintf(out, "%s%c", strchr("'\\", *text) ? "\\" : "", *text);
    fputs("'\n", out);
}

static void print_fish_options(FILE *out, const struct command *command, const char *path) {
    const struct cli_option_list list = cli_list_options(command);
    for (size_t i = 0; i < list.count; i++) {
        const struct cli_option *option = list.entries[i].option;
        fprintf(out, "complete -c microtan -n '__microtan_at \"%s *\"' -l %s", path, option->name);
        if (option->letter)
            fprintf(out, " -s %c", option->letter);
        if (option->type != CLI_FLAG) {
            fprintf(out, " %s -a '", strcmp(value_kind(option), "words") == 0 ? "-x" : "-r");
            print_choices(out, option);
            fputc('\'', out);
        }
        print_fish_description(out, option->help);
    }
}

static void print_fish_command(FILE *out, const struct command *command, const char *path) {
    if (!command->subcommands)
        print_fish_options(out, command, path);
    for (const struct command *const *sub = command->subcommands; sub && *sub; sub++) {
        fprintf(out, "complete -c microtan -n '__microtan_at \"%s \"' -f -a %s", path,
                (*sub)->name);
        print_fish_description(out, (*sub)->summary);
        print_fish_command(out, *sub, cli_path(path, *sub).text);
    }
}

void cli_print_fish_completion(FILE *out, const struct command *program) {
    fputs("function __microtan_at\n"
          "    string match -q -- $argv[1] (string join -- ' ' microtan (commandline -opc)[2..] "
          "'')\n"
          "end\n\n",
          out);
    print_fish_command(out, program, program->name);
}

/* The `microtan` program. Each of its commands is a file in tools/cli/commands. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "tools/cli/commands.h"
#include "tools/cli/dispatch.h"
#include "tools/cli/messages.h"
#include "tools/host/interrupt.h"

/* A result that did not arrive whole is a failure, whatever the command made of it. */
static enum cli_status finish_output(enum cli_status status) {
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    return cli_error(CLI_BAD_INPUT, "cannot write to standard output: %s",
                     errno ? strerror(errno) : "the result is incomplete");
}

int main(int argc, char **argv) {
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    cli_guard_output_files();

    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        puts("microtan " MICROTAN_VERSION);
        return (int)finish_output(CLI_OK);
    }
    return (int)finish_output(cli_dispatch(&cli_program, cli_program.name, argc, argv));
}

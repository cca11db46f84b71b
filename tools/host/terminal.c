#include "tools/host/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool cli_is_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

const char *cli_colour(FILE *stream, enum cli_colour colour) {
    static const char *const escapes[] = {
        [CLI_PLAIN] = "\033[0m",  [CLI_BOLD] = "\033[1m",    [CLI_RED] = "\033[31m",
        [CLI_GREEN] = "\033[32m", [CLI_YELLOW] = "\033[33m",
    };
    const char *no_colour = getenv("NO_COLOR");
    return cli_is_terminal(stream) && !(no_colour && *no_colour) ? escapes[colour] : "";
}

int cli_terminal_columns(void) {
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void cli_erase_line(void) {
    if (cli_is_terminal(stderr)) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
    }
}

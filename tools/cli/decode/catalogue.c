#include "tools/cli/decode/catalogue.h"

#include "tools/cli/messages.h"
#include "tools/host/terminal.h"

static void print(void *context, enum catalogue_style style, const char *text) {
    static const enum cli_colour colours[] = {[CATALOGUE_HEADING] = CLI_BOLD,
                                              [CATALOGUE_OK] = CLI_GREEN,
                                              [CATALOGUE_REPAIRED] = CLI_YELLOW,
                                              [CATALOGUE_DAMAGED] = CLI_RED};
    FILE *out = context;
    if (style != CATALOGUE_PLAIN)
        fputs(cli_colour(out, colours[style]), out);
    cli_print_text(out, text);
    if (style != CATALOGUE_PLAIN)
        fputs(cli_colour(out, CLI_PLAIN), out);
}

struct catalogue catalogue_on(FILE *out) {
    return (struct catalogue){.put = print, .context = out};
}

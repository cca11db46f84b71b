#include <errno.h>
#include <string.h>

#include "tools/cli/messages.h"
#include "tools/cli/serial/connection.h"
#include "tools/cli/serial/printer.h"
#include "tools/host/serial/term.h"
#include "tools/host/terminal.h"
#include "tools/jobs/serial/search.h"

struct settings {
    const char *log;
    bool keep_case;
    struct serial_options serial;
    struct typing_options typing;
};

static const struct cli_option options[] = {
    {"log", 0, CLI_PATH, CLI_FIELD(struct settings, log), .value = "FILE",
     .help = "add all that the machine prints to the end of this file"},
    {"keep-case", 0, CLI_FLAG, CLI_FIELD(struct settings, keep_case),
     .help = "send small letters as they are typed (default: as capitals, except to a BBC)"},
    {0},
};

struct printers {
    struct printer screen, log;
};

static void show(void *context, uint8_t byte) {
    struct printers *printers = context;
    printer_put(&printers->screen, byte);
    if (printers->log.stream)
        printer_put(&printers->log, byte);
}

static enum cli_status converse(const struct cli_call *call, FILE *log) {
    const struct settings *settings = call->settings;
    struct serial_options serial = settings->serial;
    struct printers printers = {{stdout}, {log}};
    const struct teletype_options how = {
        .pace = serial_apply_preset(call, &settings->typing, &serial),
        .keep_case = settings->keep_case || settings->typing.preset == SEND_TEXT_BBC,
        .show = show,
        .context = &printers,
    };
    struct connection connection;
    const enum cli_status status = connection_open(&connection, &serial, NULL);
    if (status != CLI_OK)
        return status;
    struct tape_error error;
    const bool connected = search_for_typing_line(&connection.link, serial.line, &error);
    if (connected && cli_is_terminal(stdin))
        cli_note("Connected at %s. Ctrl-J is Line Feed, and Ctrl-] quits.",
                 line_name(connection.link.line).text);
    const bool conversed = connected && term_run(&connection.link, &how, &error);
    printer_finish(&printers.screen);
    printer_finish(&printers.log);
    return connection_close(&connection, conversed, &error);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    if (!settings->log)
        return converse(call, NULL);
    FILE *log = fopen(settings->log, "a");
    if (!log)
        return cli_error(CLI_BAD_INPUT, "%s: %s", settings->log, strerror(errno));
    const enum cli_status status = converse(call, log);
    const bool failed = ferror(log);
    if (fclose(log) != 0 || failed)
        return cli_error(CLI_BAD_INPUT, "%s: the log is incomplete; is the disk full?",
                         settings->log);
    return status;
}

const struct command command_term = {
    .name = "term",
    .summary = "be a terminal for a Microtan's serial console",
    .description =
        "Letters go as capitals, Enter as Return, Ctrl-J as Line Feed and Backspace as Delete. "
        "Ctrl-] quits. Pasted or piped text is paced, as the machine has no type-ahead.\n"
        "Without --baud it first presses Return at 9600, 19200 and 110 baud, to find the rate.",
    .examples = {{"microtan term --port /dev/ttyUSB0 --log session.txt",
                  "Talk to the monitor, and keep what it prints"},
                 {"microtan term --port /dev/ttyUSB0 --preset bbc", "Talk to a BBC Micro"}},
    .options = options,
    .groups = {{&serial_option_group, CLI_FIELD(struct settings, serial)},
               {&typing_option_group, CLI_FIELD(struct settings, typing)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

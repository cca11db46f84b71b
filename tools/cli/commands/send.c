#include "tools/cli/io/input.h"
#include "tools/cli/messages.h"
#include "tools/cli/serial/connection.h"
#include "tools/cli/serial/printer.h"
#include "tools/host/terminal.h"
#include "tools/jobs/serial/search.h"
#include "tools/jobs/serial/transfer.h"

struct settings {
    bool run, verify, text, raw;
    struct cli_address entry;
    uint32_t clock_hz;
    struct input_options input;
    struct serial_options serial;
    struct typing_options typing;
};

static const struct cli_option options[] = {
    {"run", 0, CLI_FLAG, CLI_FIELD(struct settings, run),
     .help = "start the program once it has loaded"},
    {"entry", 0, CLI_ADDRESS, CLI_FIELD(struct settings, entry), .value = "ADDR",
     .help = "where the program starts (default: as its file says, or at its first byte)"},
    {"verify", 0, CLI_FLAG, CLI_FIELD(struct settings, verify),
     .help = "read the whole program back as well, which finds mirrored or fading RAM"},
    SERIAL_CLOCK_OPTION(struct settings, clock_hz),
    {"text", 0, CLI_FLAG, CLI_FIELD(struct settings, text),
     .help = "type INPUT, such as a BASIC listing or monitor commands"},
    {"raw", 0, CLI_FLAG, CLI_FIELD(struct settings, raw),
     .help = "with --text, type its bytes as they are: CR is Return and LF is Line Feed"},
    {0},
};

/* The first of these options that was given, or NULL. */
static const char *any_given(const struct cli_call *call, const char *const *names) {
    while (*names && !cli_given(call, *names))
        names++;
    return *names;
}

static bool check_options(const struct cli_call *call, struct tape_error *error) {
    static const char *const for_programs[] = {"run", "entry", "verify", "clock",
                                               "at",  "from",  "file",   NULL};
    static const char *const for_text[] = {"raw",        "preset", "char-delay",
                                           "line-delay", "prompt", NULL};
    const struct settings *settings = call->settings;
    const char *stray = any_given(call, settings->text ? for_programs : for_text);
    if (stray)
        return tape_fail(error, "--%s %s --text", stray,
                         settings->text ? "does not go with" : "needs");
    return settings->text || connection_check_framing(&settings->serial, error);
}

static enum cli_status send_program(const char *path, const struct settings *settings) {
    struct program program;
    struct tape_error error;
    enum cli_status status = input_load(path, &settings->input, &program);
    if (status != CLI_OK)
        return status;
    struct session_options how = {
        .line = settings->serial.line,
        .clock_hz = settings->clock_hz,
        .verify = settings->verify,
        .run = settings->run,
        .has_entry = settings->entry.given,
        .entry = settings->entry.value,
    };
    if (!transfer_prepare(path, &program, &how, &cli_remarks, &error))
        return cli_refuse(&error);
    struct connection connection;
    struct session_report report;
    status = connection_open(&connection, &settings->serial, "Sending");
    if (status != CLI_OK)
        return status;
    const bool sent = session_send(&connection.link, &program, &how, &report, &error);
    status = connection_close(&connection, sent, &error);
    if (!sent)
        return status;
    return transfer_report_sent(&connection.link, &program, &how, &report, &cli_remarks, &error)
               ? CLI_OK
               : cli_error(CLI_FAILED, "%s", error.message);
}

static void print_byte(void *printer, uint8_t byte) {
    printer_put(printer, byte);
}

static enum cli_status type_keys(const struct cli_call *call,
                                 const struct send_text_script *script) {
    const struct settings *settings = call->settings;
    struct serial_options serial = settings->serial;
    const struct keying_pace pace = serial_apply_preset(call, &settings->typing, &serial);
    struct connection connection;
    /* On a terminal the echo is its own sign of progress. */
    enum cli_status status =
        connection_open(&connection, &serial, cli_is_terminal(stdout) ? NULL : "Typing");
    if (status != CLI_OK)
        return status;

    struct printer printer = {stdout};
    const struct keying keying = {&connection.link, pace, print_byte, &printer};
    struct send_text_report report = {0};
    struct tape_error error;
    const bool typed = search_for_typing_line(&connection.link, serial.line, &error) &&
                       send_text(&keying, script, &report, &error);
    printer_finish(&printer);
    status = connection_close(&connection, typed, &error);
    if (typed && !transfer_report_typed(call->operands[0], &report, &cli_remarks, &error))
        return cli_error(CLI_FAILED, "%s", error.message);
    return status;
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const char *path = call->operands[0];
    struct tape_error error;
    if (!check_options(call, &error))
        return cli_refuse(&error);
    if (!settings->text)
        return send_program(path, settings);

    struct bytes file = {0};
    struct send_text_script script = {0};
    const struct send_text_options how = {settings->typing.preset, settings->raw};
    const bool read = bytes_read_file(&file, path, SEND_TEXT_LIMIT, &error) &&
                      send_text_prepare(path, &file, how, &script, &error);
    if (read)
        transfer_warn_of_text(path, &script, &cli_remarks);
    const enum cli_status status = read ? type_keys(call, &script) : cli_refuse(&error);
    bytes_free(&file);
    bytes_free(&script.keys);
    return status;
}

const struct command command_send = {
    .name = "send",
    .summary = "put a program into a Microtan through its serial port",
    .operands = "INPUT",
    .min_operands = 1,
    .max_operands = 1,
    .description =
        "Finds the serial console of TANBUG 2 at whatever rate it is, moves it to --baud (9600 by "
        "default), types in a small loader, and sends the program in binary. If the loader is "
        "running already, it just sends. The loader takes 0040-01E9. Success means that the "
        "machine has confirmed every byte. A BASIC program goes the same way, from the monitor's "
        "prompt or BASIC's, and is handed to BASIC.\n"
        "With --text it types INPUT into whatever is running, prints what comes back, and reports "
        "each character that was lost. Without --baud it first presses Return, to find the rate.",
    .examples = {{"microtan send game.hex --port /dev/ttyUSB0 --run",
                  "Load a program and start it"},
                 {"microtan send game.bin --at 400 --port /dev/ttyUSB0 --baud 19200",
                  "Load a raw binary at the top rate"},
                 {"microtan send game.bas --port /dev/ttyUSB0 --run",
                  "Start BASIC, and run a program in it"},
                 {"microtan send --text game.bas --port /dev/ttyUSB0 --preset bbc",
                  "Type a listing into a BBC Micro"}},
    .options = options,
    .groups = {{&input_option_group, CLI_FIELD(struct settings, input)},
               {&serial_option_group, CLI_FIELD(struct settings, serial)},
               {&typing_option_group, CLI_FIELD(struct settings, typing)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

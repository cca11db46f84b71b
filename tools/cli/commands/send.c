#include "tools/cli/io/input.h"
#include "tools/cli/messages.h"
#include "tools/cli/serial/connection.h"
#include "tools/cli/serial/printer.h"
#include "tools/host/terminal.h"
#include "tools/jobs/serial/search.h"
#include "tools/jobs/serial/send_text.h"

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

static void warn_of_placement(const char *path, const struct program *program) {
    if (session_touches_screen(program))
        cli_warning("%s has bytes on the screen (0200-03FF), which scroll away when the monitor "
                    "prints",
                    path);
}

/* With no serial console, the rest has to be typed on the machine. */
static enum cli_status explain_basic_by_hand(const struct program *program, bool run) {
    struct basic_state state = {0};
    basic_state_set_program(&state, program);
    cli_note("Press RESET and type G%X. To MEMORY SIZE give a number, such as 8192, as Return "
             "alone wipes the memory. At OK, type:\n  %s",
             BASIC_CONSOLE_COLD_START, basic_adopt_command(&state).text);
    return run ? cli_error(CLI_FAILED, "the program is loaded, but only a serial console can start "
                                       "BASIC; type the above, and then RUN")
               : CLI_OK;
}

static enum cli_status say_what_follows(const struct program *program,
                                        const struct session_options *how,
                                        const struct session_report *report) {
    if (session_is_basic(program, how)) {
        if (!report->in_basic)
            return explain_basic_by_hand(program, how->run);
        cli_note("%s", how->run ? "BASIC is running it." : "BASIC has it. Type RUN to start it.");
    } else if (report->in_basic) {
        cli_note("BASIC is back, with its program but not its variables.");
    } else if (how->run) {
        cli_note("Started it at %04X.", session_entry(program, how));
    } else {
        cli_note("%s G%X to start it.",
                 report->loader_stays ? "The loader is waiting for more. Press RESET and type"
                                      : "Type",
                 session_entry(program, how));
    }
    return CLI_OK;
}

static enum cli_status send_program(const char *path, const struct settings *settings) {
    struct program program;
    struct tape_error error;
    enum cli_status status = input_load(path, &settings->input, &program);
    if (status != CLI_OK)
        return status;
    /* A snapshot's entry point goes inside the program that unpacks it. */
    const bool is_snapshot = program.is_snapshot;
    if (is_snapshot && settings->entry.given)
        program.entry = settings->entry.value;
    input_fit_for_loading(path, &program);
    if (!session_can_send(&program, &error))
        return cli_error(CLI_BAD_INPUT, "%s: %s", path, error.message);
    warn_of_placement(path, &program);

    const struct session_options how = {
        .line = settings->serial.line,
        .clock_hz = settings->clock_hz,
        .verify = settings->verify,
        .run = settings->run,
        .has_entry = settings->entry.given && !(is_snapshot && program.has_entry),
        .entry = settings->entry.value,
    };
    if (!how.has_entry)
        input_suggest_entry(path, &program, session_entry(&program, &how));
    struct connection connection;
    struct session_report report;
    status = connection_open(&connection, &settings->serial, "Sending");
    if (status != CLI_OK)
        return status;
    const bool sent = session_send(&connection.link, &program, &how, &report, &error);
    status = connection_close(&connection, sent, &error);
    if (!sent)
        return status;

    connection_summarise(&connection, "Sent", program_size(&program), &report);
    return say_what_follows(&program, &how, &report);
}

static void print_byte(void *printer, uint8_t byte) {
    printer_put(printer, byte);
}

static enum cli_status report_typing(const char *path, const struct send_text_report *report) {
    const struct echo_losses *losses = &report->losses;
    if (report->retyped > 0)
        cli_warning("the machine missed the first key of %zu line%s, starting with line %u; it was "
                    "typed again. A longer --line-delay avoids that",
                    report->retyped, report->retyped == 1 ? "" : "s", report->first_retyped_line);
    for (size_t i = 0; i < losses->count && i < ECHO_LOSSES_KEPT; i++) {
        const struct echo_loss *loss = &losses->first[i];
        const char quoted[] = {'\'', (char)loss->key, '\'', '\0'};
        cli_note("%s: line %u, column %u: %s was lost", path, loss->line, loss->column,
                 loss->key < ' ' ? "the end of the line" : quoted);
    }
    if (losses->count > 0)
        return cli_error(CLI_FAILED,
                         "%zu character%s did not come back; correct those lines, or send again "
                         "with longer delays or a lower --baud",
                         losses->count, losses->count == 1 ? "" : "s");
    if (!report->checked)
        cli_warning("nothing came back, so it is not known what arrived");
    else
        cli_note("Every character came back.");
    return CLI_OK;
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
    return typed ? report_typing(call->operands[0], &report) : status;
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
    if (read && script.first_changed_line > 0)
        cli_warning("%s: characters that the machine lacks, the first in line %u, are typed as the "
                    "nearest that it has",
                    path, script.first_changed_line);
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

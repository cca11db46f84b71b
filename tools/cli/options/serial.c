#include "tools/cli/options/serial.h"

#include <string.h>

#include "tools/cli/values.h"

bool serial_parse_baud(const char *text, void *field, struct tape_error *error) {
    return line_parse_baud(text, field, error);
}

bool serial_parse_clock(const char *text, void *field, struct tape_error *error) {
    double megahertz = 0;
    if (!cli_parse_real(text, 0.5, 2, &megahertz, error))
        return false;
    *(uint32_t *)field = (uint32_t)(megahertz * 1e6);
    return true;
}

static bool parse_framing(const char *text, void *field, struct tape_error *error) {
    return line_parse_framing(text, field, error);
}

static bool parse_prompt(const char *text, void *field, struct tape_error *error) {
    *(const char **)field = text;
    return (*text && strlen(text) <= KEYING_LONGEST_PROMPT) ||
           tape_fail(error, "a prompt has 1 to %d characters", KEYING_LONGEST_PROMPT);
}

static const char *const flows[] = {"none", "hardware", NULL};
static const char *const signals[] = {"on", "off", NULL};
static const char *const presets[] = {"microtan", "bbc", NULL};

static const struct cli_option serial_table[] = {
    {"port", 0, CLI_PATH, CLI_FIELD(struct serial_options, port), .value = "PORT",
     .help = "the serial port, as `microtan ports` lists it, or an emulator's pty",
     .required = true},
    {"baud", 0, CLI_CUSTOM, CLI_FIELD(struct serial_options, line.baud), .value = "RATE",
     .help = "any rate of the 6551, from 50 to 19200 (default: chosen to suit the machine)",
     .parse = serial_parse_baud},
    {"framing", 0, CLI_CUSTOM, CLI_FIELD(struct serial_options, line.framing), .value = "8N1",
     .help = "data bits, parity (N, O, E, M or S) and stop bits (default 8N1)",
     .parse = parse_framing},
    {"flow", 0, CLI_CHOICE, CLI_FIELD(struct serial_options, settings.flow), .value = "KIND",
     .help = "flow control; hardware is RTS/CTS (default none)", .choices = flows},
    {"dtr", 0, CLI_CHOICE, CLI_FIELD(struct serial_options, settings.dtr), .value = "STATE",
     .help = "the DTR output (default on)", .choices = signals},
    {"rts", 0, CLI_CHOICE, CLI_FIELD(struct serial_options, settings.rts), .value = "STATE",
     .help = "the RTS output, without flow control (default on)", .choices = signals},
    {0},
};

const struct cli_group serial_option_group = {.title = "Serial port", .options = serial_table};

static const struct cli_option typing_table[] = {
    {"preset", 0, CLI_CHOICE, CLI_FIELD(struct typing_options, preset), .value = "MACHINE",
     .help = "bbc is 9600 baud, small letters kept, and a line at a time (default microtan)",
     .choices = presets},
    {"char-delay", 0, CLI_INTEGER, CLI_FIELD(struct typing_options, character_ms), .value = "MS",
     .help = "wait this long after each character, and not for its echo", .maximum = 10000},
    {"line-delay", 0, CLI_INTEGER, CLI_FIELD(struct typing_options, line_ms), .value = "MS",
     .help = "wait for this much quiet after each line (default 300)", .maximum = 20000},
    {"prompt", 0, CLI_CUSTOM, CLI_FIELD(struct typing_options, prompt), .value = "TEXT",
     .help = "wait for this text after each line, and not for quiet", .parse = parse_prompt},
    {0},
};

const struct cli_group typing_option_group = {.title = "Typing", .options = typing_table};

struct keying_pace serial_apply_preset(const struct cli_call *call,
                                       const struct typing_options *typing,
                                       struct serial_options *serial) {
    struct keying_pace pace = keying_microtan_pace;
    if (typing->preset == SEND_TEXT_BBC) {
        pace = keying_bbc_pace;
        if (!cli_given(call, "baud"))
            serial->line.baud = LINE_DEFAULT_BAUD;
    }
    if (cli_given(call, "char-delay")) {
        pace.echo_seconds = 0;
        pace.character_seconds = (double)typing->character_ms / 1000;
    }
    if (cli_given(call, "line-delay"))
        pace.line_seconds = (double)typing->line_ms / 1000;
    pace.prompt = typing->prompt;
    return pace;
}

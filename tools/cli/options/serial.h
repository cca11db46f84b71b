/* The options that the serial commands share. Zero means the default throughout. */
#pragma once

#include "tools/cli/command.h"
#include "tools/host/serial/port.h"
#include "tools/jobs/serial/send_text.h"

struct serial_options {
    const char *port;
    struct line line;
    struct port_settings settings;
};

/* --port, --baud, --framing, --flow, --dtr and --rts. */
extern const struct cli_group serial_option_group;

struct typing_options {
    enum send_text_machine preset;
    long character_ms, line_ms;
    const char *prompt;
};

/* --preset, --char-delay, --line-delay and --prompt. */
extern const struct cli_group typing_option_group;

/* CLI_CUSTOM parsers: a rate into a uint32_t, and megahertz into a uint32_t of hertz. */
bool serial_parse_baud(const char *text, void *field, struct tape_error *error);
bool serial_parse_clock(const char *text, void *field, struct tape_error *error);

#define SERIAL_CLOCK_OPTION(type, member)                                                          \
    {                                                                                              \
        "clock", 0, CLI_CUSTOM, CLI_FIELD(type, member),                                           \
            .value = "MHZ",                                                                        \
            .help = "the Microtan's clock: 0.75 (default) or 1.5; it matters only with a W65C51N", \
            .parse = serial_parse_clock                                                            \
    }

/* Gives the preset's settings to the options that were not on the command line, and returns the
 * pace that results. */
struct keying_pace serial_apply_preset(const struct cli_call *call,
                                       const struct typing_options *typing,
                                       struct serial_options *serial);

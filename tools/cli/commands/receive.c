#include "libtape/base/address.h"
#include "tools/cli/io/output.h"
#include "tools/cli/messages.h"
#include "tools/cli/serial/connection.h"
#include "tools/jobs/serial/transfer.h"

struct settings {
    struct output_request output;
    uint32_t clock_hz;
    struct serial_options serial;
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output.path), .value = "FILE",
     .help = "where to write; the extension names the format", .required = true},
    {"to", 0, CLI_CUSTOM, CLI_FIELD(struct settings, output.to), .value = "TYPE",
     .help = "the format to write, whatever the extension", .parse = output_parse_format},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, output.force),
     .help = "replace the file if it exists"},
    SERIAL_CLOCK_OPTION(struct settings, clock_hz),
    {0},
};

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct tape_error error;
    uint32_t first = 0, last = 0;
    if (!address_parse_range(call->operands[0], &first, &last, &error) ||
        !output_format(&settings->output, &error) ||
        !connection_check_framing(&settings->serial, &error))
        return cli_refuse(&error);
    transfer_warn_of_range((uint16_t)first, (uint16_t)last, &cli_remarks);

    struct connection connection;
    enum cli_status status = connection_open(&connection, &settings->serial, "Receiving");
    if (status != CLI_OK)
        return status;
    const struct session_options how = {.line = settings->serial.line,
                                        .clock_hz = settings->clock_hz};
    struct program program = {0};
    struct session_report report;
    const bool received = session_receive(&connection.link, (uint16_t)first, (uint16_t)last,
                                          &program, &how, &report, &error);
    status = connection_close(&connection, received, &error);
    if (!received)
        return status;
    if (!output_save(&settings->output, &program, &error))
        return cli_refuse(&error);
    transfer_report_received(&connection.link, &program, &report, &cli_remarks);
    return CLI_OK;
}

const struct command command_receive = {
    .name = "receive",
    .summary = "read a Microtan's memory through its serial port",
    .operands = "FIRST-LAST",
    .min_operands = 1,
    .max_operands = 1,
    .description = "Finds the machine and brings in the loader as `send` does, then reads a range "
                   "of RAM or ROM into a program file. The loader takes 0040-01E9; if the range "
                   "includes that, it is read first.",
    .examples = {{"microtan receive 400-1FFF --port /dev/ttyUSB0 -o work.hex", "Save a program"},
                 {"microtan receive C000-FFFF --port /dev/ttyUSB0 -o roms.bin",
                  "Copy your own ROMs"}},
    .options = options,
    .groups = {{&serial_option_group, CLI_FIELD(struct settings, serial)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include <string.h>

#include "emu/machine.h"
#include "tools/cli/io/output.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/serial.h"
#include "tools/jobs/serial/loader_image.h"

struct settings {
    struct output_request output;
    bool for_tape;
    uint32_t baud, clock_hz;
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output.path), .value = "FILE",
     .help = "where to write; the extension names the format (default: standard output)"},
    {"to", 0, CLI_CUSTOM, CLI_FIELD(struct settings, output.to), .value = "TYPE",
     .help = "the format to write, whatever the extension", .parse = output_parse_format},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, output.force),
     .help = "replace the file if it exists"},
    {"for-tape", 0, CLI_FLAG, CLI_FIELD(struct settings, for_tape),
     .help = "put it at 0400, clear of the cassette routines; it moves itself down"},
    {"baud", 0, CLI_CUSTOM, CLI_FIELD(struct settings, baud), .value = "RATE",
     .help = "the rate that it sets, with 8N1 framing (default 9600)", .parse = serial_parse_baud},
    SERIAL_CLOCK_OPTION(struct settings, clock_hz),
    {0},
};

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const struct line line = {settings->baud, line_8n1};
    const struct loader_image image = loader_image_build(line, settings->clock_hz);
    struct program program;
    loader_image_program(&image, settings->for_tape, &program);

    struct output_request output = settings->output;
    if (!output.to && !settings->for_tape && strcmp(output.path, "-") == 0)
        output.to = &program_format_sheet;
    struct tape_error error;
    if (!output_format(&output, &error))
        return cli_error(CLI_BAD_INPUT, "%s. To make a tape, see `microtan loader --help`",
                         error.message);
    if (!output_save(&output, &program, &error))
        return cli_refuse(&error);
    cli_note("Once it is in the Microtan, type G%X. It then waits for `microtan send` at %s.",
             program.entry, line_name(line).text);
    return CLI_OK;
}

const struct command command_loader = {
    .name = "loader",
    .summary = "write out the serial loader, for a machine with TANBUG 1",
    .description =
        "TANBUG 1 has no serial console through which `send` could type its loader in. This gives "
        "the loader as a sheet to key in at 0050, or with --for-tape as a program for `encode`.",
    .examples = {{"microtan loader", "Print the sheet to key in"},
                 {"microtan loader --for-tape | microtan encode - -o loader.wav", "Make a tape"}},
    .options = options,
    .settings_size = sizeof(struct settings),
    .defaults = &(const struct settings){.output = {.path = "-"},
                                         .baud = LINE_DEFAULT_BAUD,
                                         .clock_hz = MACHINE_CLOCK_HZ},
    .run = run,
};

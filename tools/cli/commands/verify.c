#include <string.h>

#include "tools/cli/io/input.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/firmware.h"
#include "tools/cli/options/model.h"
#include "tools/cli/verify/judge.h"
#include "tools/jobs/load/prepare.h"

struct settings {
    const char *against;
    bool margins, json;
    int channel, board;
    double volts;
    size_t ram_size;
    uint32_t clock_hz;
    struct input_options input;
    struct firmware_options firmware;
};

#define FIELD(member) CLI_FIELD(struct settings, member)

static const struct cli_option options[] = {
    {"against", 0, CLI_PATH, FIELD(against), .value = "INPUT",
     .help = "the program that memory must hold afterwards; --at, --from and --file describe it"},
    {"margins", 0, CLI_FLAG, FIELD(margins),
     .help = "also find the speeds and levels, in both polarities, at which the tape loads, and "
             "the volts that each board needs"},
    {"board", 0, CLI_CHOICE, FIELD(board), .value = "BOARD",
     .choices =
         (const char *const[]){
             [TANEX_IDEAL] = "ideal", [TANEX_A] = "A", [TANEX_B] = "B", [TANEX_C] = "C", NULL},
     .help = "the cassette input: one of the three circuits that a TANEX is thought to have "
             "(default ideal, which judges timing alone)"},
    {"volts", 0, CLI_REAL, FIELD(volts), .value = "V", .minimum = 0.001, .maximum = 10,
     .help = "the peak voltage that full scale gives at that board (default 0.3)"},
    {"json", 0, CLI_FLAG, FIELD(json), .help = "print the verdict as JSON"},
    {"channel", 0, CLI_CHOICE, FIELD(channel), .value = "SIDE",
     .choices = (const char *const[]){"auto", "left", "right", NULL},
     .help = "the channel to play (default auto: the left, unless the right is much louder)"},
    {"ram", 0, CLI_CUSTOM, FIELD(ram_size), .value = "KIB", .choices = model_ram_names,
     .parse = model_parse_ram, .help = "the size of RAM (default 47)"},
    {"clock", 0, CLI_CUSTOM, FIELD(clock_hz), .value = "MHZ", .choices = model_clock_names,
     .parse = model_parse_clock,
     .help = "the processor's clock (default 0.75, or 1.5 if the tape or XBUG is timed for it)"},
    {0},
};

static enum cli_status judge(const struct cli_call *call, const struct program *expected) {
    const struct settings *settings = call->settings;
    const struct verify_request request = {.expected = expected,
                                           .expected_count = expected ? 1 : 0,
                                           .expected_name = settings->against,
                                           .clock_hz = settings->clock_hz,
                                           .ram_size = settings->ram_size,
                                           .channel = (unsigned)settings->channel,
                                           .board = (enum tanex_board)settings->board,
                                           .volts = settings->volts,
                                           .margins = settings->margins};
    return judge_tape(
        (struct judgement){call->operands[0], settings->firmware.path, settings->json, stdout},
        request);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    if (cli_given(call, "volts") && settings->board == TANEX_IDEAL)
        return cli_error(CLI_BAD_INPUT, "--volts is the level at a board; add --board A, B or C");
    if (!settings->against) {
        if (cli_given(call, "at") || cli_given(call, "from") || cli_given(call, "file"))
            return cli_error(CLI_BAD_INPUT, "--at, --from and --file describe the program given "
                                            "with --against; a tape has its own addresses");
        return judge(call, NULL);
    }
    if (strcmp(settings->against, "-") == 0 && strcmp(call->operands[0], "-") == 0)
        return cli_error(CLI_BAD_INPUT, "the tape and --against cannot both be standard input");

    struct program expected;
    const enum cli_status status = input_load(settings->against, &settings->input, &expected);
    if (status != CLI_OK)
        return status;
    prepare_for_loading(settings->against, &expected, &cli_remarks);
    return judge(call, &expected);
}

const struct command command_verify = {
    .name = "verify",
    .summary = "load a tape in the emulated Microtan, and say what happened",
    .operands = "TAPE",
    .min_operands = 1,
    .max_operands = 1,
    .description =
        "Does what a person would for each record on the tape: types the command, presses play and "
        "waits for the prompt. Whatever the decoder finds no record in is played to the machine "
        "too. What the machine read is compared with memory, with the decoder's reading, and with "
        "--against if that is given. The machine's own P, F, C and M messages are shown with the "
        "time on tape.\n"
        "The original LOADC0 and the real XBUG are run if they can be found (see the firmware "
        "command), and built-in routines with the same thresholds if not. The status is 0 only if "
        "every record loads.",
    .examples = {{"microtan verify hello.wav --against samples/hello.hex",
                  "Check that a tape delivers a program"},
                 {"microtan verify capture.flac --margins",
                  "See how fussy an old tape is about speed and volume"},
                 {"microtan verify hello.wav --board C --volts 0.5",
                  "Try it on the earlier TANEX's likely input"}},
    .options = options,
    .groups = {{&input_option_group, FIELD(input)}, {&firmware_option_group, FIELD(firmware)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include "libtape/base/address.h"
#include "tools/cli/io/input.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/model.h"
#include "tools/cli/run/emulation.h"
#include "tools/cli/run/interactive.h"
#include "tools/host/interrupt.h"
#include "tools/host/pacer.h"
#include "tools/jobs/load/prepare.h"
#include "tools/jobs/machine/start.h"

#include <string.h>

/* In seconds. */
static const double STEP = 0.01;
static const double STEP_WITH_PTY = 0.001;
static const double AFTER_SCRIPT = 2;

static bool step(struct emulation *emulation, struct pacer *pacer, uint64_t until) {
    const struct machine *machine = &emulation->machine;
    const uint64_t length = machine_clocks(machine, emulation->bridge ? STEP_WITH_PTY : STEP);
    if (emulation->bridge)
        pacer_wait(pacer, machine_seconds(machine));
    return emulation_advance(emulation, clock_earlier(until, machine->cpu.clock + length)) &&
           !cli_interrupted();
}

static bool run_until(struct emulation *emulation, uint64_t until) {
    struct pacer pacer = {0};
    while (emulation->machine.cpu.clock < until)
        if (!step(emulation, &pacer, until))
            return false;
    return true;
}

/* Runs until the clock reaches `until`: as fast as it can, or at true speed if there is a pty.
 * With CLOCK_NEVER an emulation with a pty runs until it is interrupted, and any other until two
 * seconds after its script, or after the program has finished recording. */
static void unattended_run(struct emulation *emulation, uint64_t until) {
    const struct machine *machine = &emulation->machine;
    if (until != CLOCK_NEVER || emulation->bridge) {
        run_until(emulation, until);
        return;
    }
    while (emulation->script.stage != SCRIPT_DONE)
        if (!step(emulation, NULL, CLOCK_NEVER))
            return;
    if (run_until(emulation, machine->cpu.clock + machine_clocks(machine, AFTER_SCRIPT)))
        recorder_await_end(&emulation->recorder, &emulation->machine);
}

struct settings {
    struct input_options input;
    struct emulation_options emulation;
    struct cli_address entry;
    double seconds;
    bool no_start, screen;
};

static const char *const acia_names[] = {[ACIA_6551] = "6551", [ACIA_W65C51N] = "w65c51n", NULL};

static bool parse_range(const char *text, void *field, struct tape_error *error) {
    uint32_t first = 0;
    uint32_t last = 0;
    const bool valid = address_parse_range(text, &first, &last, error);
    *(struct emulation_range *)field = (struct emulation_range){(uint16_t)first, (uint16_t)last};
    return valid;
}

#define FIELD(member) CLI_FIELD(struct settings, member)

static const struct cli_option options[] = {
    {"entry", 0, CLI_ADDRESS, FIELD(entry), .value = "ADDR",
     .help = "where PROGRAM starts (default its own entry point, or its first byte)"},
    {"no-start", 0, CLI_FLAG, FIELD(no_start), .help = "load PROGRAM, and stay at the prompt"},
    {"type", 0, CLI_TEXT, FIELD(emulation.type), .value = "TEXT",
     .help = "keys to type: \\r is Return, \\n Line Feed, \\e Esc, \\xNN any key, and \\p a pause "
             "of a second"},
    {"tape", 0, CLI_PATH, FIELD(emulation.tape), .value = "RECORDING",
     .help = "a tape for the deck; it plays once the text is typed"},
    {"wind", 0, CLI_REAL, FIELD(emulation.wind), .value = "SECONDS", .minimum = 0, .maximum = 86400,
     .help = "start this far into the tape"},
    {"during", 0, CLI_TEXT, FIELD(emulation.during), .value = "TEXT",
     .help =
         "keys to type while the tape plays, as the cursor returns: 'G146\\r' for a turbo tape"},
    {"then", 0, CLI_TEXT, FIELD(emulation.then), .value = "TEXT",
     .help = "keys to type when the tape has ended"},
    {"seconds", 0, CLI_REAL, FIELD(seconds), .value = "N", .minimum = 0, .maximum = 86400,
     .help = "stop after this much machine time (without a terminal, default 2 more than the text "
             "and the tape take)"},
    {"screen", 0, CLI_FLAG, FIELD(screen),
     .help = "run without a terminal, and print the display's 16 rows at the end"},
    {"png", 0, CLI_PATH, FIELD(emulation.png), .value = "FILE",
     .help = "run without a terminal, and save a picture of the display at the end"},
    {"record", 0, CLI_PATH, FIELD(emulation.record), .value = "FILE",
     .help = "record the cassette output as WAV or FLAC"},
    {"trace", 0, CLI_PATH, FIELD(emulation.trace), .value = "FILE",
     .help = "list each instruction as it runs"},
    {"trace-range", 0, CLI_CUSTOM, FIELD(emulation.traced), .value = "FIRST-LAST",
     .parse = parse_range, .help = "list only the instructions at these addresses"},
    {"force", 0, CLI_FLAG, FIELD(emulation.policy.force), .help = "replace existing files"},
    {"rom", 0, CLI_PATH, FIELD(emulation.rom), .value = "IMAGE",
     .help = "ROMs to run, as an image of up to 16 KiB that ends at FFFF"},
    {"ram", 0, CLI_CUSTOM, FIELD(emulation.ram_size), .value = "KIB", .choices = model_ram_names,
     .parse = model_parse_ram, .help = "the size of RAM (default 47)"},
    {"clock", 0, CLI_CUSTOM, FIELD(emulation.clock_hz), .value = "MHZ",
     .choices = model_clock_names, .parse = model_parse_clock,
     .help = "the processor's clock (default what XBUG is timed for)"},
    {"keypad", 0, CLI_FLAG, FIELD(emulation.keypad),
     .help = "fit the hex keypad in place of the ASCII keyboard"},
    {"pty", 0, CLI_PATH, FIELD(emulation.pty), .value = "LINK",
     .help = "make LINK a serial port that is wired to the 6551, and keep to true speed"},
    {"acia", 0, CLI_CHOICE, FIELD(emulation.acia), .value = "CHIP", .choices = acia_names,
     .help = "the serial chip (default 6551)"},
    {0},
};

static bool is_stdout(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static int files_on_stdout(const struct emulation_options *emulation) {
    return is_stdout(emulation->png) + is_stdout(emulation->record) + is_stdout(emulation->trace);
}

/* Options that would otherwise be ignored in silence. Returns NULL if there are none. */
static const char *usage_fault(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const struct emulation_options *emulation = &settings->emulation;
    if (call->operand_count == 0 &&
        (settings->input.at.given || settings->entry.given || settings->no_start))
        return "--at, --entry and --no-start need a PROGRAM";
    if (cli_given(call, "trace-range") && !emulation->trace)
        return "--trace-range needs --trace FILE";
    if ((emulation->then || emulation->wind > 0) && !emulation->tape)
        return "--then and --wind need --tape";
    if (emulation->during && !emulation->tape)
        return "--during needs --tape";
    if (!emulation->card.folder &&
        (emulation->card.base.given || emulation->card.ram || emulation->card.write_protect))
        return "--combo-base, --combo-ram and --combo-protect need --combo";
    if (settings->screen + files_on_stdout(emulation) > 1)
        return "only one result can go to standard output; name a file for the other";
    return NULL;
}

static enum cli_status load_program(struct machine *machine, const char *path,
                                    const struct settings *settings) {
    struct program program;
    const enum cli_status status = input_load(path, &settings->input, &program);
    if (status != CLI_OK)
        return status;
    if (settings->entry.given) {
        program.has_entry = true;
        program.entry = settings->entry.value;
    }
    if (!settings->no_start)
        prepare_suggest_entry(path, &program, start_address(&program), &cli_remarks);
    struct tape_error error;
    if (!start_program(machine, &program, !settings->no_start, &error))
        return cli_error(CLI_BAD_INPUT, "%s: %s", path, error.message);
    return CLI_OK;
}

static enum cli_status report(const struct emulation *emulation, bool interactive,
                              bool prints_screen) {
    const struct machine *machine = &emulation->machine;
    if (prints_screen) {
        char text[DISPLAY_TEXT_SIZE];
        display_text(machine_display(machine), text);
        (void)fputs(text, stdout);
    }
    if (emulation->tape && emulation->tape->note[0])
        cli_warning("%s: %s", emulation->options.tape, emulation->tape->note);
    if (machine->cpu.jammed)
        cli_warning("the processor jammed on opcode %02X at %04X",
                    machine_peek(machine, machine->cpu.pc), machine->cpu.pc);
    if (!interactive && script_has_text_left(&emulation->script))
        cli_warning("the run ended before all the text was typed; allow more --seconds");
    if (emulation->options.record && emulation->recorder.pulses.count == 0)
        return cli_error(CLI_FAILED, "%s: not written, as the machine sent nothing to the tape",
                         emulation->options.record);
    return CLI_OK;
}

/* For runs in which nothing would seem to happen. */
static void announce(const struct emulation_options *given, bool has_program) {
    if (given->pty)
        cli_note("The Microtan's serial port is %s. Ctrl-C switches the machine off.", given->pty);
    else if (given->tape && !given->type && !has_program)
        cli_warning("nothing is listening to the tape; add --type 'G50\\r' for the loadc0 format, "
                    "or --type 'F\\rF,NAME\\r' for XBUG's fast one");
}

static enum cli_status run_emulation(struct emulation *emulation, const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const struct emulation_options *given = &settings->emulation;
    const struct machine *machine = &emulation->machine;
    const bool interactive =
        !settings->screen && !given->png && !files_on_stdout(given) && interactive_available();
    const uint64_t until = cli_given(call, "seconds")
                               ? machine->cpu.clock + machine_clocks(machine, settings->seconds)
                               : CLOCK_NEVER;
    struct tape_error error;
    if (interactive)
        cli_catch_interrupts();
    if (!interactive)
        announce(given, call->operand_count > 0);
    emulation_begin(emulation, !interactive || given->type);
    if (!interactive)
        unattended_run(emulation, until);
    else if (!interactive_run(emulation, until, &error))
        return cli_refuse(&error);
    if (!emulation_finish(emulation, &error))
        return cli_refuse(&error);
    const bool other_result = interactive || given->png || given->record || given->trace;
    return report(emulation, interactive, settings->screen || !other_result);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const char *fault = usage_fault(call);
    if (fault)
        return cli_error(CLI_BAD_INPUT, "%s", fault);

    struct emulation_options given = settings->emulation;
    char name[PATH_MAX];
    const char *program = call->operand_count ? call->operands[0] : NULL;
    const char *inputs[] = {program ? input_file_name(program, name, sizeof name) : "",
                            given.tape ? given.tape : "", given.rom ? given.rom : "",
                            given.firmware.path ? given.firmware.path : ""};
    given.policy.inputs = inputs;
    given.policy.input_count = sizeof inputs / sizeof *inputs;
    if (given.pty) /* so that the link is always removed */
        cli_catch_interrupts();

    struct tape_error error;
    struct emulation *emulation = emulation_open(&given, &error);
    if (!emulation)
        return cli_refuse(&error);
    enum cli_status status =
        program ? load_program(&emulation->machine, program, settings) : CLI_OK;
    if (status == CLI_OK)
        status = run_emulation(emulation, call);
    emulation_close(emulation);
    return status;
}

const struct command command_run = {
    .name = "run",
    .summary = "run a program, a snapshot or a tape on an emulated Microtan",
    .operands = "[PROGRAM]",
    .max_operands = 1,
    .description =
        "Switches on an emulated Microtan 65 with TANEX, and starts PROGRAM if there is one: "
        "machine code, BASIC, a snapshot or a recording. The machine has the ROMs of --rom or of "
        "`microtan firmware add`, or else the built-in monitor.\n"
        "In a terminal it runs at true speed, and lists its keys beside the display; Ctrl-C quits. "
        "Without one it runs as fast as it can.\n"
        "With --tape or --record, the loader (G50) and the dumper (G146) are already in RAM.",
    .examples = {{"microtan run samples/hello.hex", "Try a program in the terminal"},
                 {"microtan run --type 'LFC00,4\\r' --screen", "Give the monitor a command"},
                 {"microtan run --tape game.wav --type 'G50\\r' --then 'G400\\r' --png game.png",
                  "Load a tape as the real machine would, run it, and take a picture"},
                 {"microtan run --pty /tmp/microtan", "Be the far end for send, receive and term"}},
    .options = options,
    .groups = {{&input_option_group, FIELD(input)},
               {&firmware_option_group, FIELD(emulation.firmware)},
               {&card_option_group, FIELD(emulation.card)}},
    .settings_size = sizeof(struct settings),
    .defaults = &(const struct settings){.emulation = {.traced = {0x0000, 0xFFFF}}},
    .run = run,
};

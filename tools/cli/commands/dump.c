#include "tools/jobs/verify/dump.h"

#include "libtape/formats/registry.h"
#include "tools/cli/encode/encoding.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/firmware.h"
#include "tools/cli/options/model.h"

struct settings {
    const char *output;
    bool force;
    const char *name;
    uint32_t clock_hz;
    struct encode_options tape;
    struct input_options input;
    struct firmware_options firmware;
    struct sound_options sound;
};

#define FIELD(member) CLI_FIELD(struct settings, member)

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, FIELD(output), .value = "FILE",
     .help = "where to write: .wav or .flac, or - for WAV on standard output", .required = true},
    {"force", 0, CLI_FLAG, FIELD(force), .help = "replace an existing file"},
    {"format", 0, CLI_CUSTOM, FIELD(tape.format), .value = "FORMAT", .parse = tape_carrier_parse,
     .list_choices = tape_carrier_names,
     .help = "the tape format, and so the routine (default loadc0, or xbug-fast for BASIC)"},
    {"name", 0, CLI_TEXT, FIELD(name), .value = "NAME",
     .help = "the name on an XBUG tape (default: from the input)"},
    {"leader", 0, CLI_REAL, FIELD(tape.leader_seconds), .value = "SECONDS", .minimum = 0.1,
     .maximum = 600, .help = "how long DUMPC0 waits for its key (default 5); XBUG times its own"},
    {"clock", 0, CLI_CUSTOM, FIELD(clock_hz), .value = "MHZ", .choices = model_clock_names,
     .parse = model_parse_clock,
     .help = "the processor's clock (default 0.75, or 1.5 with an XBUG that is timed for it)"},
    {0},
};

static enum cli_status write_tape(const struct settings *settings, const struct master *master,
                                  const struct output_policy *policy) {
    struct tape_error error;
    struct firmware firmware;
    if (!firmware_find(&firmware, settings->firmware.path, &error))
        return cli_refuse(&error);
    const struct routines routines =
        routines_choose(&firmware, (struct routines_wanted){.format = master->format,
                                                            .clock_hz = settings->clock_hz});
    const double leader =
        settings->tape.leader_seconds > 0 ? settings->tape.leader_seconds : FORMAT_LEADER_SECONDS;

    struct recorder recorder = {0};
    bool well = true;
    for (size_t i = 0; well && i < master->count; i++)
        well = dump_record(&routines, &master->entries[i].record, leader, &recorder, &error);
    well = well && sound_save(&recorder.pulses, settings->output, &settings->sound, policy, &error);
    if (well)
        fprintf(sound_goes_to_standard_output(settings->output) ? stderr : stdout,
                "Dumped %zu %s record%s, %.1f s of tape.\nRoutines: %s\n", master->count,
                routines.format->name, master->count == 1 ? "" : "s",
                pulses_seconds(&recorder.pulses), routines_describe(&routines, true).text);
    pulses_free(&recorder.pulses);
    return well ? CLI_OK : cli_refuse(&error);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    char buffer[PATH_MAX];
    const char *input = input_file_name(call->operands[0], buffer, sizeof buffer);
    const struct output_policy policy = {settings->force, &input, 1};
    struct tape_error error;
    if (registry_for_image_path(settings->output))
        return cli_error(CLI_BAD_INPUT, "%s: dump records sound; name a .wav or .flac file",
                         settings->output);
    if (!master_can_save(settings->output, &settings->sound, &policy, &error))
        return cli_refuse(&error);

    struct encode_options tape = settings->tape;
    tape.names = (struct cli_list){{settings->name}, settings->name ? 1 : 0};
    tape.leader_seconds = 0;
    struct encoding encoding;
    enum cli_status status = encoding_read(&encoding, &tape, call, &settings->input, NULL);
    if (status == CLI_OK)
        status = write_tape(settings, &encoding.master, &policy);
    encoding_free(&encoding);
    return status;
}

const struct command command_dump = {
    .name = "dump",
    .summary = "record a program as the emulated Microtan itself saves it",
    .operands = "INPUT",
    .min_operands = 1,
    .max_operands = 1,
    .description =
        "Puts INPUT in the emulator's memory, runs DUMPC0 or XBUG's D command, and records the "
        "cassette output to the clock. The original routines are run if they can be found (see the "
        "firmware command). A program with gaps becomes several records.\n"
        "This is a second, independent way to make a tape. For everyday use, encode is quicker and "
        "has more options.",
    .examples = {{"microtan dump samples/hello.hex -o hello.wav", "Run DUMPC0"},
                 {"microtan dump game.bin --at 400 --format xbug-fast --name GAME -o game.wav",
                  "Run XBUG's D command at the fast speed"}},
    .options = options,
    .groups = {{&input_option_group, FIELD(input)},
               {&firmware_option_group, FIELD(firmware)},
               {&wave_option_group, FIELD(sound.wave)},
               {&sound_file_option_group, FIELD(sound.file)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include "tools/cli/encode/trial.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/firmware.h"

struct settings {
    const char *output;
    bool force;
    struct input_options input;
    struct encode_options tape;
    struct sound_options sound;
    struct firmware_options firmware;
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output), .value = "FILE",
     .help = "where to write: .wav, .flac, an image (.uef, .tap or .cas), or - for WAV on standard "
             "output",
     .required = true},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, force), .help = "replace an existing file"},
    {0},
};

/* An input can be named as FILE@ADDR, so each is checked under its real name. */
static bool check_output(const struct cli_call *call, struct tape_error *error) {
    const struct settings *settings = call->settings;
    for (size_t i = 0; i < call->operand_count; i++) {
        char buffer[PATH_MAX];
        const char *input = input_file_name(call->operands[i], buffer, sizeof buffer);
        const struct output_policy policy = {.force = true, .inputs = &input, .input_count = 1};
        if (!output_file_check(settings->output, &policy, error))
            return false;
    }
    return master_can_save(settings->output, &settings->sound,
                           &(struct output_policy){.force = settings->force}, error);
}

static enum cli_status write_tape(const struct settings *settings, struct encoding *encoding) {
    struct tape_error error;
    if (!master_save(&encoding->master, settings->output, &settings->sound,
                     &(struct output_policy){.force = settings->force}, &error))
        return cli_refuse(&error);
    const bool is_piped = sound_goes_to_standard_output(settings->output);
    FILE *out = is_piped ? stderr : stdout;
    master_print(out, &encoding->master, is_piped ? "standard output" : settings->output, false);
    if (!settings->tape.verify)
        return CLI_OK;
    return trial_run(
        encoding, (struct trial){settings->output, &settings->sound, settings->firmware.path, out});
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct tape_error error;
    if (!check_output(call, &error))
        return cli_refuse(&error);
    struct encoding encoding;
    enum cli_status status =
        encoding_read(&encoding, &settings->tape, call, &settings->input, NULL);
    if (status == CLI_OK)
        status = write_tape(settings, &encoding);
    encoding_free(&encoding);
    return status;
}

const struct command command_encode = {
    .name = "encode",
    .summary = "turn programs into a tape, and say how to load it",
    .operands = "INPUT...",
    .min_operands = 1,
    .max_operands = ENCODING_MOST_INPUTS,
    .description =
        "Writes each INPUT to one tape, in order, and prints what to type on the machine. An INPUT "
        "is a program file of any type that convert reads. A program with gaps becomes several "
        "records. The raw formats take any file as it stands, and so do the BBC formats when a "
        ".inf file lies beside it.\n"
        "The defaults are meant to load first time: 5 seconds of leader, a band-limited wave with "
        "headroom, and a second of tone and then silence at the end.",
    .examples =
        {
            {"microtan encode samples/hello.hex --verify -o hello.wav",
             "Make a tape for LOADC0, and try it in the emulator"},
            {"microtan encode game.bin --at 400 --format xbug-fast --name GAME -o game.wav",
             "Make a tape for XBUG from a raw binary"},
            {"microtan encode game.hex --format turbo --via xbug-fast --run -o game.wav",
             "Make the quickest tape, which starts the program itself"},
            {"microtan encode demo.bin --at 1900 --format bbc-1200 -o demo.uef",
             "Make a tape image for a BBC Micro"},
        },
    .options = options,
    .groups = {{&input_option_group, CLI_FIELD(struct settings, input)},
               {&encode_option_group, CLI_FIELD(struct settings, tape)},
               {&firmware_option_group, CLI_FIELD(struct settings, firmware)},
               {&wave_option_group, CLI_FIELD(struct settings, sound.wave)},
               {&sound_file_option_group, CLI_FIELD(struct settings, sound.file)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

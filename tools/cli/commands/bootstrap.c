#include "libtape/base/array.h"
#include "libtape/formats/registry.h"
#include "tools/cli/encode/encoding.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/firmware.h"
#include "tools/jobs/load/kit.h"

static bool print_sheet(FILE *out, struct tape_error *error) {
    struct bytes sheet = {0};
    const bool succeeded = kit_write_sheet(&sheet, error);
    if (succeeded)
        fwrite(sheet.data, 1, sheet.size, out);
    bytes_free(&sheet);
    return succeeded;
}

static void print_steps(FILE *out, const struct kit *kit, const char *title, double seconds) {
    struct bytes text = {0};
    kit_describe(kit, seconds, &text);
    fputc('\n', out);
    cli_print_text(out, title);
    fprintf(out, ": %s", text.size > 0 ? (const char *)text.data : "");
    bytes_free(&text);
}

struct settings {
    const char *output;
    bool force;
    int format;
    struct encode_options tape;
    struct input_options input;
    struct firmware_options firmware;
    struct sound_options sound;
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output), .value = "FILE",
     .help = "where to write the tape: .wav or .flac, or - for WAV on standard output"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, force), .help = "replace an existing file"},
    {"format", 0, CLI_CHOICE, CLI_FIELD(struct settings, format), .value = "FORMAT",
     .help = "the program's tape format (default loadc0)", .choices = kit_program_formats},
    {"run", 0, CLI_FLAG, CLI_FIELD(struct settings, tape.run),
     .help = "make a turbo tape start the program once it has loaded"},
    {"entry", 0, CLI_ADDRESS, CLI_FIELD(struct settings, tape.entry), .value = "ADDR",
     .help = "where the program starts (default: as its file says, or at its first byte)"},
    {"leader", 0, CLI_REAL, CLI_FIELD(struct settings, tape.leader_seconds), .value = "SECONDS",
     .help = "the steady tone before each record (default 5, or 10 where you type during it)",
     .minimum = 0.01, .maximum = 600},
    {0},
};

static bool check_call(const struct cli_call *call, struct tape_error *error) {
    const struct settings *settings = call->settings;
    static const char *const program_options[] = {"format", "run", "entry", "at", "from", "file"};
    for (size_t i = 0; call->operand_count == 0 && i < ARRAY_COUNT(program_options); i++) {
        if (cli_given(call, program_options[i])) {
            return tape_fail(error, "--%s is about the program on the tape; name one",
                             program_options[i]);
        }
    }
    if (settings->output == NULL) {
        return call->operand_count == 0 || tape_fail(error, "a program needs a tape; add -o FILE");
    }
    if (registry_for_image_path(settings->output)) {
        return tape_fail(error, "%s: a tape image cannot hold this tape; use .wav or .flac",
                         settings->output);
    }
    char buffer[PATH_MAX];
    const char *inputs[2];
    struct output_policy policy = {.force = settings->force, .inputs = inputs};
    if (call->operand_count > 0) {
        inputs[policy.input_count++] = input_file_name(call->operands[0], buffer, sizeof buffer);
    }
    if (settings->firmware.path != NULL) {
        inputs[policy.input_count++] = settings->firmware.path;
    }
    return master_can_save(settings->output, &settings->sound, &policy, error);
}

static enum cli_status write_kit(const struct settings *settings, struct encoding *program) {
    struct tape_error error;
    struct firmware firmware;
    struct pulses pulses = {0};
    const struct kit kit = {&firmware, program ? &program->master : NULL,
                            settings->tape.leader_seconds};
    FILE *out = sound_goes_to_standard_output(settings->output) ? stderr : stdout;
    bool succeeded = firmware_find(&firmware, settings->firmware.path, &error) &&
                     kit_render(&kit, &pulses, &error) &&
                     sound_save(&pulses, settings->output, &settings->sound,
                                &(struct output_policy){.force = settings->force}, &error) &&
                     print_sheet(out, &error);
    if (succeeded) {
        print_steps(out, &kit, out == stderr ? "standard output" : settings->output,
                    pulses_seconds(&pulses));
    }
    pulses_free(&pulses);
    return succeeded ? CLI_OK : cli_refuse(&error);
}

static enum cli_status print_sheet_alone(void) {
    struct tape_error error;
    if (!print_sheet(stdout, &error)) {
        return cli_refuse(&error);
    }
    fflush(stdout);
    cli_note("These bytes need their tape: `microtan bootstrap -o boot.wav` writes it.");
    return CLI_OK;
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct tape_error error;
    if (!check_call(call, &error)) {
        return cli_refuse(&error);
    }
    if (settings->output == NULL) {
        return print_sheet_alone();
    }
    if (call->operand_count == 0) {
        return write_kit(settings, NULL);
    }
    struct encode_options tape = settings->tape;
    tape.format = *registry_named(kit_program_formats[settings->format]);
    struct encoding program;
    enum cli_status status = encoding_read(&program, &tape, call, &settings->input, NULL);
    if (status == CLI_OK) {
        status = write_kit(settings, &program);
    }
    encoding_free(&program);
    return status;
}

const struct command command_bootstrap = {
    .name = "bootstrap",
    .summary = "print a short loader to key in, and write its tape",
    .operands = "[INPUT]",
    .max_operands = 1,
    .description =
        "A Microtan without XBUG forgets its cassette routines whenever the power is cut. This "
        "prints a sheet of 62 bytes to key in with the M command, and writes the tape from which "
        "they fetch the whole loader and dumper: the original LOADC0 and DUMPC0 if they have been "
        "added as firmware, and otherwise the built-in ones.\n"
        "An INPUT, a program file of any type that convert reads, follows on the same tape, and "
        "starts to load by itself.",
    .examples =
        {
            {"microtan bootstrap -o boot.wav", "Print the sheet, and write its tape"},
            {"microtan bootstrap game.hex --format turbo --run -o game.wav",
             "Make one tape that takes a bare machine to a running game"},
        },
    .options = options,
    .groups = {{&input_option_group, CLI_FIELD(struct settings, input)},
               {&firmware_option_group, CLI_FIELD(struct settings, firmware)},
               {&wave_option_group, CLI_FIELD(struct settings, sound.wave)},
               {&sound_file_option_group, CLI_FIELD(struct settings, sound.file)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include "libtape/base/address.h"
#include "libtape/formats/registry.h"
#include "tools/cli/io/to_program.h"
#include "tools/cli/io/to_tape.h"
#include "tools/cli/messages.h"

struct settings {
    const char *output;
    const struct program_format *to;
    bool force;
    struct program_changes changes;
    struct input_options input;
    struct sound_options sound;
};

static bool parse_fill(const char *text, void *field, struct tape_error *error) {
    uint32_t value;
    if (!address_parse(text, UINT8_MAX, &value, NULL))
        return tape_fail(error, "'%s' is not a byte; give it in hex, from 00 to FF", text);
    *(struct fill_option *)field = (struct fill_option){true, (uint8_t)value};
    return true;
}

static bool parse_format(const char *text, void *field, struct tape_error *error) {
    return registry_find(text, field, error);
}

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output), .value = "FILE",
     .help = "where to write, or - for standard output", .required = true},
    {"to", 0, CLI_CUSTOM, CLI_FIELD(struct settings, to), .value = "TYPE",
     .help = "the type of file to write, such as hex, bas or sheet (default: by extension, and hex "
             "for -)",
     .parse = output_parse_format},
    {"range", 0, CLI_CUSTOM, CLI_FIELD(struct settings, changes.range), .value = "FIRST-LAST",
     .help = "keep only the bytes at these addresses", .parse = range_option_parse},
    {"fill", 0, CLI_CUSTOM, CLI_FIELD(struct settings, changes.fill), .value = "BYTE",
     .help = "fill the program's gaps with this byte, in hex", .parse = parse_fill},
    {"entry", 0, CLI_ADDRESS, CLI_FIELD(struct settings, changes.entry), .value = "ADDR",
     .help = "where the program starts (default: as its file says)"},
    {"name", 0, CLI_TEXT, CLI_FIELD(struct settings, changes.name), .value = "NAME",
     .help = "the name in a .t65, in S-records or on tape (default: from the input)"},
    {"format", 0, CLI_CUSTOM, CLI_FIELD(struct settings, changes.format), .value = "FORMAT",
     .help = "the tape format (default xbug-fast in a .t65, bbc-1200 in a .uef, loadc0 as sound)",
     .parse = parse_format},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, force), .help = "replace an existing file"},
    {0},
};

/* An option that this conversion would not use is refused, so that nobody relies on it. */
static bool refuse_unused(const struct cli_call *call, const char *const *names, const char *reason,
                          struct tape_error *error) {
    for (; *names; names++)
        if (cli_given(call, *names))
            return tape_fail(error, "--%s %s", *names, reason);
    return true;
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define WAVE_OPTIONS "rate", "level", "shape", "invert", "stereo"

static enum cli_status make_program_file(const struct cli_call *call, const char *input_file) {
    const struct settings *settings = call->settings;
    struct output_request output = {settings->output, settings->to, settings->force, &input_file,
                                    1};
    struct tape_error error;
    struct input input;
    output.to = output_format(&output, &error);
    if (!output.to ||
        !refuse_unused(call, NAMES(WAVE_OPTIONS, "bits"), "is for .wav and .flac output", &error) ||
        (output.to != &program_format_t65 &&
         !refuse_unused(call, NAMES("format"),
                        "is for a tape or a .t65; --to chooses a type of file", &error)) ||
        !input_open(call->operands[0], &settings->input, &input, &error))
        return cli_refuse(&error);
    return to_program(&input, &settings->changes, &output);
}

static bool check_tape_options(const struct cli_call *call, const struct input *input,
                               bool as_image, struct tape_error *error) {
    const bool makes_wave = !as_image && !input_is_sound(input);
    return refuse_unused(call, NAMES("range", "fill"),
                         "is for program files; write a .hex first, and make the tape from that",
                         error) &&
           (makes_wave ||
            refuse_unused(call, NAMES(WAVE_OPTIONS),
                          "is for sound made from a program or a tape image", error)) &&
           (!input->is_recording ||
            refuse_unused(call,
                          as_image ? NAMES("at", "file", "name", "entry")
                                   : NAMES("at", "file", "name", "entry", "format"),
                          "does not apply, as convert copies a whole recording; use encode",
                          error));
}

static enum cli_status make_tape(const struct cli_call *call, const char *input_file) {
    const struct settings *settings = call->settings;
    const struct program_changes *changes = &settings->changes;
    const struct tape_request request = {
        .path = settings->output,
        .policy = {settings->force, &input_file, 1},
        .tape = {.format = changes->format,
                 .names = {{changes->name}, changes->name ? 1 : 0},
                 .entry = changes->entry},
        .sound = settings->sound,
    };
    struct tape_error error;
    struct input input;
    if (!master_can_save(request.path, &request.sound, &request.policy, &error) ||
        !input_open(call->operands[0], &settings->input, &input, &error))
        return cli_refuse(&error);
    if (check_tape_options(call, &input, master_is_image_path(request.path), &error))
        return to_tape(call, &input, &request);
    byte_stream_close(input.stream);
    return cli_refuse(&error);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    char buffer[PATH_MAX];
    const char *input_file = input_file_name(call->operands[0], buffer, sizeof buffer);
    return !settings->to && output_is_tape(settings->output) ? make_tape(call, input_file)
                                                             : make_program_file(call, input_file);
}

const struct command command_convert = {
    .name = "convert",
    .summary = "turn one kind of program file or tape image into another",
    .operands = "INPUT",
    .min_operands = 1,
    .max_operands = 1,
    .description =
        "INPUT is known by its content: a raw binary (give --at), Intel HEX, S-records, MOS "
        "papertape, Zillion hex, a TANBUG listing, a key-in sheet, a .m65 or .dmp snapshot, a "
        ".t65, BASIC text, a recording, or a UEF or CSW tape image.\n"
        "The output's extension says what to write: .bin, .hex, .s19, .mos, .t65, .m65, .bas, or "
        ".txt for a sheet to key in by hand; .uef for a tape image; .wav or .flac for sound. A "
        "gap in a program is never filled unless you ask.",
    .examples =
        {
            {"microtan convert game.bin --at 400 -o game.hex", "Give a raw binary its address"},
            {"microtan convert samples/hello.hex -o hello.txt", "Make a sheet to key in"},
            {"microtan convert tape.wav --file 2 -o - --to bas",
             "List a BASIC program from a tape"},
            {"microtan convert game.m65 --range 400-1FFF -o game.t65",
             "Take a program out of a snapshot"},
            {"microtan convert game.uef -o game.wav", "Turn a tape image into sound"},
        },
    .options = options,
    .groups = {{&input_option_group, CLI_FIELD(struct settings, input)},
               {&wave_option_group, CLI_FIELD(struct settings, sound.wave)},
               {&sound_file_option_group, CLI_FIELD(struct settings, sound.file)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

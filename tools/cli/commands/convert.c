#include "libtape/audio/recording.h"
#include "libtape/audio/writer.h"
#include "libtape/base/address.h"
#include "libtape/formats/registry.h"
#include "tools/cli/decode/remaster.h"
#include "tools/cli/decode/scan.h"
#include "tools/cli/encode/encoding.h"
#include "tools/cli/io/input.h"
#include "tools/cli/io/output.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/range.h"
#include "tools/cli/options/tape.h"

#include <string.h>

struct tape_request {
    const char *path;
    struct output_policy policy;
    struct encode_options tape; /* only the format and the name */
    struct sound_options sound;
};

static enum cli_status encode_program(const struct cli_call *call, struct input *input,
                                      const struct tape_request *request) {
    struct encode_options options = request->tape;
    const struct format *imaged = registry_for_image_path(request->path);
    if (imaged && !format_if_given(&options.format))
        options.format = *imaged;

    struct tape_error error;
    struct encoding encoding;
    enum cli_status status = encoding_read(&encoding, &options, call, &input->options, input);
    if (status == CLI_OK &&
        !master_save(&encoding.master, request->path, &request->sound, &request->policy, &error))
        status = cli_refuse(&error);
    if (status == CLI_OK)
        master_print(stdout, &encoding.master, request->path, false);
    encoding_free(&encoding);
    return status;
}

static enum cli_status play_into_file(struct input *input, const struct tape_request *request) {
    const struct sound_options *sound = &request->sound;
    const struct synth_options synth = wave_synth_options(&sound->wave, sound->file.stereo ? 2 : 1);
    struct tape_error error;
    struct audio_source *source = recording_open_stream(input->stream, &synth, &error);
    const bool saved =
        source && audio_save(source, request->path, sound->file.bits, &request->policy, &error);
    if (saved && source->note[0])
        cli_warning("%s: %s", request->policy.inputs[0], source->note);
    audio_source_close(source);
    return saved ? CLI_OK : cli_refuse(&error);
}

static enum cli_status save_image(const struct scan *scan, const struct tape_request *request) {
    const struct recovered_tape *tape = scan->tape;
    struct tape_error error;
    if (tape->file_count == 0)
        return cli_error(CLI_FAILED,
                         "%s: no file was found on this recording; `microtan decode` "
                         "may say why",
                         scan_name(scan, 0));
    if (!remaster_save(tape, request->path, &request->policy, &error))
        return cli_refuse(&error);
    for (size_t i = 0; i < tape->file_count; i++)
        if (tape->files[i].status == RECOVERED_DAMAGED)
            return CLI_FAILED;
    cli_note("%s: %s, %zu file%s", request->path,
             registry_for_image_path(request->path)->image->title, tape->file_count,
             tape->file_count == 1 ? "" : "s");
    return CLI_OK;
}

static enum cli_status decode_into_image(struct input *input, const struct tape_request *request) {
    struct tape_error error;
    struct scan scan;
    const struct scan_options options = {.format = request->tape.format};
    const enum cli_status status = scan_stream(&scan, input->stream, &options, &error)
                                       ? save_image(&scan, request)
                                       : cli_refuse(&error);
    scan_free(&scan);
    return status;
}

/* The call's one operand is open as `input`, and is closed here.
 *
 *     a program      is encoded; an image is for its usual machine, unless a format is given
 *     a recording    to sound is played as it stands, and to an image is decoded and written afresh
 */
static enum cli_status to_tape(const struct cli_call *call, struct input *input,
                               const struct tape_request *request) {
    if (!input->is_recording)
        return encode_program(call, input, request);
    return registry_for_image_path(request->path) ? decode_into_image(input, request)
                                                  : play_into_file(input, request);
}

struct fill_option {
    bool given;
    uint8_t value;
};

/* What to change on the way. Zero means nothing. */
struct program_changes {
    struct range_option range;
    struct fill_option fill;
    struct cli_address entry;
    const char *name;
    struct format format; /* the speed that a .t65 asks for; with no name if not given */
};

static bool set_speed(const struct format *format, struct program *program,
                      struct tape_error *error) {
    if (!format->name[0])
        return true;
    program->is_cuts = format->frame.bits[1].shorts > 2; /* a fast 1 is a single cycle */
    return (format->routines && format->routines->are_in_rom) ||
           tape_fail(error, "a .t65 cannot hold %s; use xbug-fast or xbug-cuts", format->name);
}

/* The name is the one that `encode` would give the same input. */
static bool set_name(const char *given, const char *path, struct program *program,
                     struct tape_error *error) {
    const struct format *format = registry_format(0)->for_basic;
    struct record_name name = master_choose_name(&(struct master){0}, format, program, path);
    if (given && !format->make_name(given, program->is_basic, &name, error))
        return false;
    program_set_tape_name(program, name.bytes, name.length);
    return true;
}

static bool apply(const struct program_changes *changes, const struct output_request *output,
                  struct program *program, struct tape_error *error) {
    const struct program_segment span = program_span(program);
    if (changes->range.given)
        program_crop(program, changes->range.first, changes->range.last);
    if (program_size(program) == 0)
        return tape_fail(error, "%s: has no byte in the range %04X-%04X; it lies in %04X-%04X",
                         output->inputs[0], changes->range.first, changes->range.last, span.start,
                         span.end);
    if (changes->fill.given)
        program_fill_gaps(program, changes->fill.value);
    if (changes->entry.given) {
        program->has_entry = true;
        program->entry = changes->entry.value;
    }
    const bool needs_name = changes->name || (output->to == &program_format_t65 &&
                                              !program->name[0] && !program->tape_name_size);
    return set_speed(&changes->format, program, error) &&
           (!needs_name || set_name(changes->name, output->inputs[0], program, error));
}

/* Reads `input`, which is closed here, and says on standard error what was written. */
static enum cli_status to_program(struct input *input, const struct program_changes *changes,
                                  struct output_request output) {
    struct program program;
    bool doubtful[PROGRAM_ADDRESS_SPACE] = {false};
    if (output.to == &output_format_source)
        output.doubtful = input->doubtful = doubtful;
    const enum cli_status status = input_read(input, &program);
    input->doubtful = NULL;
    if (status != CLI_OK)
        return status;
    struct tape_error error;
    if (!apply(changes, &output, &program, &error) || !output_save(&output, &program, &error))
        return cli_refuse(&error);
    output_announce(&output, &program);
    if (!memchr(doubtful, true, sizeof doubtful))
        return CLI_OK;
    cli_warning("%s: is damaged; the lines with bytes that may be wrong are marked DOUBTFUL",
                output.inputs[0]);
    return CLI_FAILED;
}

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
     .help = "the tape format (default xbug-fast in a .t65, bbc-1200 in a .uef, as for encode in "
             "sound)",
     .parse = tape_format_parse, .list_choices = tape_format_names},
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
    return to_program(&input, &settings->changes, output);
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
    if (check_tape_options(call, &input, registry_for_image_path(request.path) != NULL, &error))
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
        "papertape, a hex dump or assembler listing, a key-in sheet, a .m65 or .dmp snapshot, a "
        ".prg, a TANDOS disk image (give --file), a .mtb, a "
        ".t65, BASIC text, a recording, or a tape image (UEF, CSW, Oric TAP or Nascom CAS).\n"
        "The output's extension says what to write: .bin, .hex, .s19, .mos, .prg, .t65, .mtb, "
        ".m65, .bas, .s for ca65 source, or "
        ".txt for a sheet to key in by hand; .uef, .tap or .cas for a tape image; .wav or .flac "
        "for sound. A "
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

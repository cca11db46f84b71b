#include "tools/cli/decode/mending.h"
#include "tools/cli/decode/outputs.h"
#include "tools/cli/messages.h"
#include "tools/host/recording_list.h"
#include "tools/jobs/decode/advice.h"
#include "tools/jobs/decode/catalogue.h"

struct settings {
    struct decode_outputs outputs;
    struct scan_options scan;
    struct mending_options mending;
};

static bool parse_type(const char *text, void *field, struct tape_error *error) {
    const struct program_format *type = program_format_named(text);
    *(const struct program_format **)field = type == &program_format_binary ? NULL : type;
    return type == &program_format_binary || type == &program_format_intel_hex ||
           type == &program_format_srecord || type == &program_format_t65 ||
           tape_fail(error, "'%s' is not one of bin, hex, s19 and t65", text);
}

static const struct cli_option options[] = {
    {"output", 'o', CLI_FOLDER, CLI_FIELD(struct settings, outputs.folder), .value = "DIR",
     .help = "save the files in this folder, which is made if need be; - sends their bytes to "
             "standard output (default: only list them)"},
    {"as", 0, CLI_CUSTOM, CLI_FIELD(struct settings, outputs.type), .value = "TYPE",
     .help = "save the files as bin, hex, s19 or t65 (default: bin)", .parse = parse_type},
    {"json", 0, CLI_FLAG, CLI_FIELD(struct settings, outputs.json),
     .help = "print the result as JSON"},
    {"report", 0, CLI_PATH, CLI_FIELD(struct settings, outputs.report), .value = "OUT.html",
     .help = "write a page with plots of the signal, every byte, and the sound of doubtful ones"},
    {"labels", 0, CLI_PATH, CLI_FIELD(struct settings, outputs.labels), .value = "OUT.txt",
     .help = "write labels for Audacity that mark each file and doubtful place"},
    {"remaster", 0, CLI_PATH, CLI_FIELD(struct settings, outputs.remaster), .value = "OUT.wav",
     .help = "write a clean tape of the files that are not damaged (.wav, .flac or a tape image)"},
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, outputs.force),
     .help = "replace files that exist"},
    {0},
};

static void print_advice(const struct scan *scan) {
    for (size_t i = 0; i < scan->count; i++) {
        if (scan->failures && scan->failures[i])
            continue;
        const struct advice advice = advice_for_recording(scan->tape, i);
        for (size_t j = 0; j < advice.count; j++)
            cli_note("%s: %s", scan_name(scan, i), advice.items[j].text);
    }
}

static enum cli_status conclude(const struct scan *scan, const struct decode_outputs *outputs) {
    print_advice(scan);
    if (scan->failure_count > 0)
        return cli_error(CLI_BAD_INPUT, "%zu of %zu recordings could not be read",
                         scan->failure_count, scan->count);
    if (scan->tape->file_count == 0)
        return cli_error(CLI_FAILED, "no files were found");
    if (!outputs->folder && !outputs->json && !outputs->remaster)
        cli_note("Add -o DIR to save the files.");
    return recovered_tape_is_good(scan->tape) ? CLI_OK : CLI_FAILED;
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    const struct decode_outputs *outputs = &settings->outputs;
    struct recording_list list;
    struct tape_error error;
    const bool is_listed = recording_list_make(&list, call->operands, call->operand_count, &error);
    const char *const *paths = (const char *const *)list.paths;
    struct scan_options scan_options = settings->scan;
    scan_options.keep_signal = outputs->report != NULL;
    scan_options.is_batch = list.has_folder || list.count > 1;

    struct scan scan = {0};
    const bool done = is_listed && mending_check(&settings->mending, &error) &&
                      outputs_prepare(outputs, paths, list.count, &error) &&
                      scan_recordings(&scan, paths, list.count, &scan_options, &error) &&
                      mending_apply(&settings->mending, &scan, &error) &&
                      outputs_write(outputs, &scan, &error);
    const enum cli_status status = done ? conclude(&scan, outputs) : cli_refuse(&error);
    scan_free(&scan);
    recording_list_free(&list);
    return status;
}

const struct command command_decode = {
    .name = "decode",
    .summary = "recover the files on recordings of tapes",
    .operands = "RECORDING|FOLDER...",
    .min_operands = 1,
    .max_operands = CLI_UNLIMITED,
    .description =
        "Finds every file on the recordings and lists it. It works out the format, speed and "
        "polarity by itself, and merges stereo channels and repeated takes, in one recording or "
        "several. A recording is WAV, FLAC, MP3, Ogg or the like, a tape image, or (with ffmpeg "
        "installed) M4A or a video, and is only ever read. A folder stands for all the recordings "
        "in it.\n"
        "A file is ok (read as recorded), repaired (the odds of any wrong byte are under 1 in "
        "1000) or damaged (the doubtful addresses are listed). With --set it may become mended "
        "(its check passes with your bytes). The exit status is 1 if a file is "
        "damaged, if none is found, or if signal that is like data gave no file.",
    .examples = {{"microtan decode side-a.wav -o recovered", "Recover everything on a tape"},
                 {"microtan decode take1.wav take2.flac -o recovered --report tape.html",
                  "Merge two recordings of a bad tape, and see what is wrong with it"},
                 {"microtan decode worn.wav --file 2 --set 44C=A9,44D=00 -o mended",
                  "Supply two bytes that a dropout took, and try the checksum"},
                 {"microtan decode uk101.wav --format raw-300-8N2 -o - > program.txt",
                  "Read another machine's tape as plain bytes"}},
    .options = options,
    .groups = {{&scan_option_group, CLI_FIELD(struct settings, scan)},
               {&mending_option_group, CLI_FIELD(struct settings, mending)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

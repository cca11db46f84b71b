#include "tools/cli/decode/scan.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/device.h"
#include "tools/cli/options/sound.h"
#include "tools/cli/sound/listening.h"

#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

struct settings {
    const char *output, *into;
    double seconds;
    long rate;
    bool force;
    struct device_options device;
    struct scan_options scan;
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_PATH, CLI_FIELD(struct settings, output), .value = "FILE",
     .help =
         "where to save the sound, as WAV (default capture-DATE-TIME.wav, under --into if given)"},
    {"into", 0, CLI_FOLDER, CLI_FIELD(struct settings, into), .value = "DIR",
     .help = "write each file that is heard in this folder"},
    {"seconds", 0, CLI_REAL, CLI_FIELD(struct settings, seconds), .value = "N",
     .help = "stop after this long (default: at Ctrl-C)", .minimum = 0.1, .maximum = 86400},
    SOUND_RATE_OPTION(struct settings, rate, "samples a second (default: the device's own)"),
    {"force", 0, CLI_FLAG, CLI_FIELD(struct settings, force), .help = "replace an existing file"},
    {0},
};

static bool check_output(const struct settings *settings, struct tape_error *error) {
    if (!settings->output)
        return true;
    const char *extension = strrchr(settings->output, '.');
    if (extension && !strchr(extension, '/') && strcasecmp(extension, ".wav") != 0)
        return tape_fail(error,
                         "%s: a capture is always WAV, which stays valid if recording is "
                         "cut off; name it .wav",
                         settings->output);
    return output_file_check(settings->output, &(struct output_policy){.force = settings->force},
                             error);
}

/* A name by the date and time that no file has yet. */
static void name_capture(const char *folder, char *path, size_t size) {
    for (time_t when = time(NULL);; when++) {
        struct tm local;
        char name[64];
        strftime(name, sizeof name, "capture-%Y%m%d-%H%M%S.wav", localtime_r(&when, &local));
        snprintf(path, size, "%s%s%s", folder ? folder : "", folder ? "/" : "", name);
        if (access(path, F_OK) != 0)
            return;
    }
}

static enum cli_status record(const struct settings *settings, struct sound_stream *stream) {
    struct tape_error error;
    if (settings->into && !output_file_make_folder(settings->into, &error))
        return cli_refuse(&error);
    char usual_path[PATH_MAX];
    name_capture(settings->into, usual_path, sizeof usual_path);
    const char *path = settings->output ? settings->output : usual_path;
    struct capture_file file;
    if (!capture_file_create(&file, path, settings->force, stream->rate, stream->channels, &error))
        return cli_refuse(&error);
    cli_note("Listening on %s, at %u Hz in %s. Play the tape; Ctrl-C stops.", stream->device.name,
             stream->rate, stream->channels == 1 ? "mono" : "stereo");
    return listening_run(&(struct listening){
        .stream = stream,
        .file = &file,
        .seconds = settings->seconds,
        .format = scan_format(&settings->scan),
        .folder = settings->into,
        .out = sound_goes_to_standard_output(path) ? stderr : stdout,
    });
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    struct tape_error error;
    struct sound_stream stream;
    if (!check_output(settings, &error) ||
        !sound_stream_open(&stream, settings->device.choice, SOUND_INPUT, (uint32_t)settings->rate,
                           &error))
        return cli_refuse(&error);
    const enum cli_status status = record(settings, &stream);
    sound_stream_close(&stream);
    return status;
}

const struct command command_record = {
    .name = "record",
    .summary = "capture a tape from the sound card, and decode it as it plays",
    .description =
        "Listens to a tape deck or a machine, shows the level, and announces each file as it ends. "
        "The sound is always saved too, and stays a valid WAV file after Ctrl-C, a kill or a full "
        "disk. Playing a damaged file again improves it: its takes are merged.\n"
        "The status is 1 if nothing was heard or a file is damaged.",
    .examples =
        {
            {"microtan record --into rescued", "Save a tape's sound and its files, until Ctrl-C"},
            {"microtan record -o side-a.wav --seconds 1800 --device USB",
             "Capture half an hour from another device"},
        },
    .options = options,
    .groups = {{&device_option_group, CLI_FIELD(struct settings, device)},
               {&scan_option_group, CLI_FIELD(struct settings, scan)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

#include "libtape/formats/format.h"
#include "libtape/recover/decoder.h"
#include "tools/cli/decode/catalogue.h"
#include "tools/cli/decode/scan.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/device.h"
#include "tools/cli/options/sound.h"
#include "tools/cli/progress.h"
#include "tools/cli/sound/announcer.h"
#include "tools/host/interrupt.h"
#include "tools/host/sound/capture.h"
#include "tools/host/terminal.h"
#include "tools/jobs/decode/advice.h"
#include "tools/jobs/decode/meter.h"
#include "tools/jobs/load/from_tape.h"

#include <math.h>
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

enum { METER_UPDATES_A_SECOND = 6 };

struct listening {
    struct sound_stream *stream;
    struct capture_file *file;
    double seconds;              /* 0 goes on until Ctrl-C */
    const struct format *format; /* NULL finds all but the raw formats */
    const char *folder;          /* for the files found; NULL only announces them */
    FILE *out;                   /* for the announcements */
};

struct session {
    const struct listening *listening;
    struct announcer announcer;
    struct decoder *decoder; /* NULL once it has failed: the capture matters more, and goes on */
    struct meter recent, whole;
};

static double seconds_heard(const struct session *session) {
    return (double)session->whole.frames / session->listening->stream->rate;
}

static void show_level(struct session *session, const float *samples, size_t frames) {
    const struct sound_stream *stream = session->listening->stream;
    meter_add(&session->whole, samples, frames, stream->channels);
    if (!cli_is_terminal(stderr))
        return;
    meter_add(&session->recent, samples, frames, stream->channels);
    if (session->recent.frames < stream->rate / METER_UPDATES_A_SECOND)
        return;
    char level[80];
    meter_line(&session->recent, level, sizeof level);
    char line[128];
    snprintf(line, sizeof line, "%7s  %s", cli_duration(seconds_heard(session)).text, level);
    cli_erase_line();
    fprintf(stderr, "%.*s", cli_terminal_columns() - 1, line);
    session->recent = (struct meter){0};
}

static void give_up_decoding(struct session *session, const struct tape_error *error) {
    cli_error(CLI_BAD_INPUT, "decoding has stopped: %s; decode the capture afterwards",
              error->message);
    decoder_free(session->decoder);
    session->decoder = NULL;
}

static void start_decoding(struct session *session) {
    const struct sound_stream *stream = session->listening->stream;
    const struct decoder_options decoding = {.format = session->listening->format,
                                             .on_file = announcer_on_file,
                                             .context = &session->announcer};
    struct tape_error error;
    session->decoder = decoder_new(&decoding, &error);
    if (!session->decoder ||
        !decoder_begin_recording(session->decoder, stream->rate, stream->channels, &error))
        give_up_decoding(session, &error);
}

static bool follow_capture(struct session *session, struct tape_error *error) {
    const struct listening *listening = session->listening;
    const uint64_t limit = listening->seconds > 0
                               ? (uint64_t)llround(listening->seconds * listening->stream->rate)
                               : UINT64_MAX;
    struct capture *capture = capture_start(listening->stream, listening->file, limit, error);
    if (!capture)
        return false;
    float samples[CAPTURE_BLOCK_SAMPLES];
    for (size_t frames; (frames = capture_read(capture, samples)) > 0;) {
        if (cli_interrupted())
            capture_stop(capture);
        show_level(session, samples, frames);
        if (session->decoder && !decoder_feed(session->decoder, samples, frames, error))
            give_up_decoding(session, error);
    }
    return capture_finish(capture, error);
}

/* Files that were still playing are announced here. */
static const struct recovered_tape *finish_decoding(struct session *session) {
    if (!session->decoder)
        return NULL;
    struct tape_error error;
    const struct recovered_tape *tape = decoder_end_recording(session->decoder, &error)
                                            ? decoder_finish(session->decoder, &error)
                                            : NULL;
    if (!tape)
        give_up_decoding(session, &error);
    return tape;
}

static enum cli_status sum_up(const struct session *session, const struct recovered_tape *tape) {
    const struct listening *listening = session->listening;
    cli_note("Saved %s of sound in %s. Peak level %ld dB: %s.",
             cli_duration(seconds_heard(session)).text, listening->file->name,
             lround(meter_decibels(&session->whole)), meter_advice(&session->whole));
    const unsigned breaks = listening->stream->reported_breaks + listening->stream->timed_breaks;
    if (breaks > 0)
        cli_warning("the sound device lost samples %u time%s; close busy programs, and record "
                    "again if a file is damaged",
                    breaks, breaks == 1 ? "" : "s");
    if (!tape || session->announcer.failed)
        return CLI_BAD_INPUT;
    if (tape->file_count == 0)
        return cli_error(CLI_FAILED, "no files were heard");
    const struct advice advice = advice_for_recording(tape, 0);
    for (size_t i = 0; i < advice.count; i++)
        cli_note("%s", advice.items[i].text);
    if (!listening->folder)
        cli_note("`microtan decode -o FOLDER` writes the files from the capture.");
    take_warn_of_unread("the capture", tape, &cli_remarks);
    return recovered_tape_is_good(tape) ? CLI_OK : CLI_FAILED;
}

/* Closes the capture file. */
static enum cli_status listen_and_decode(const struct listening *listening) {
    struct session session = {.listening = listening,
                              .announcer = {.out = listening->out, .folder = listening->folder}};
    cli_catch_interrupts();
    start_decoding(&session);
    struct tape_error error;
    bool recorded = follow_capture(&session, &error);
    recorded = capture_file_close(listening->file, recorded ? &error : NULL) && recorded;
    if (!recorded)
        cli_error(CLI_BAD_INPUT, "%s; recording has stopped, and what came before is kept",
                  error.message);
    const enum cli_status status = sum_up(&session, finish_decoding(&session));
    decoder_free(session.decoder);
    announcer_free(&session.announcer);
    return recorded ? status : CLI_BAD_INPUT;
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
    return listen_and_decode(&(struct listening){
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

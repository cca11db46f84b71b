#include "tools/cli/sound/listening.h"

#include "libtape/recover/decoder.h"
#include "tools/cli/decode/catalogue.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"
#include "tools/cli/sound/announcer.h"
#include "tools/host/interrupt.h"
#include "tools/host/sound/capture.h"
#include "tools/host/terminal.h"
#include "tools/jobs/decode/advice.h"
#include "tools/jobs/decode/meter.h"

#include <math.h>

enum { METER_UPDATES_A_SECOND = 6 };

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
    const struct decoder_options options = {.format = session->listening->format,
                                            .on_file = announcer_on_file,
                                            .context = &session->announcer};
    struct tape_error error;
    session->decoder = decoder_new(&options, &error);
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
    if (listening->stream->breaks > 0)
        cli_warning("the sound device lost samples %u time%s; close busy programs, and record "
                    "again if a file is damaged",
                    listening->stream->breaks, listening->stream->breaks == 1 ? "" : "s");
    if (!tape || session->announcer.failed)
        return CLI_BAD_INPUT;
    if (tape->file_count == 0)
        return cli_error(CLI_FAILED, "no files were heard");
    const struct advice advice = advice_for_recording(tape, 0);
    for (size_t i = 0; i < advice.count; i++)
        cli_note("%s", advice.items[i].text);
    if (!listening->folder)
        cli_note("`microtan decode -o FOLDER` writes the files from the capture.");
    return catalogue_count(tape, RECOVERED_DAMAGED) > 0 ? CLI_FAILED : CLI_OK;
}

enum cli_status listening_run(const struct listening *listening) {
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

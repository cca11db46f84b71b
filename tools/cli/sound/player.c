#include "tools/cli/sound/player.h"

#include "libtape/audio/pcm.h"
#include "tools/cli/messages.h"
#include "tools/cli/progress.h"
#include "tools/host/interrupt.h"

#include <math.h>

enum { BLOCK_FRAMES = 1024, MOST_BREAKS_SHOWN = 5 };

/* Sound servers and USB devices say that they have finished while they still hold some sound. */
#define FLUSH_SECONDS 0.5

struct player {
    struct sound_stream *stream;
    struct audio_source *source;
    struct player_options options;
    uint64_t frames_played;
    bool reached_end;
};

static double seconds_played(const struct player *player) {
    return (double)player->frames_played / player->stream->rate;
}

/* Channels are never mixed, as those of a worn tape can cancel. */
static uint32_t source_channel(const struct player *player, uint32_t output) {
    if (player->options.channel > 0)
        return player->options.channel - 1;
    return output % player->source->channels;
}

static bool play_block(struct player *player, struct tape_error *error) {
    float samples[BLOCK_FRAMES * AUDIO_MAX_CHANNELS];
    int16_t block[BLOCK_FRAMES * SOUND_MAX_CHANNELS];
    struct sound_stream *stream = player->stream;
    size_t frames = 0;
    if (!audio_source_read(player->source, samples, BLOCK_FRAMES, &frames, error))
        return false;
    player->reached_end = frames == 0;
    for (uint32_t output = 0; output < stream->channels; output++) {
        const float *from = samples + source_channel(player, output);
        for (size_t i = 0; i < frames; i++)
            block[i * stream->channels + output] = (int16_t)pcm_quantise(
                player->options.gain * from[i * player->source->channels], 16);
    }
    const unsigned reported = stream->reported_breaks, timed = stream->timed_breaks;
    if (frames > 0 && !sound_stream_write(stream, block, frames, error))
        return false;
    const struct cli_duration time = cli_duration(seconds_played(player));
    if (stream->reported_breaks > reported && reported + timed < MOST_BREAKS_SHOWN)
        cli_warning("underrun at %s: the sound had a break", time.text);
    if (stream->timed_breaks > timed && reported + timed < MOST_BREAKS_SHOWN)
        cli_warning("the device fell behind the clock just before %s: the sound had a break",
                    time.text);
    player->frames_played += frames;
    return true;
}

static bool flush(struct sound_stream *stream, struct tape_error *error) {
    static const int16_t silence[BLOCK_FRAMES * SOUND_MAX_CHANNELS];
    /* The clock shows a break in the last of the tape only some time later. */
    const double timed = stream->timer.state == BREAK_TIMER_NO_CLOCK ? 0 : BREAK_TIMER_DELAY;
    const double frames = (stream->latency + fmax(FLUSH_SECONDS, timed)) * stream->rate;
    for (size_t written = 0; (double)written < frames; written += BLOCK_FRAMES) {
        if (!sound_stream_write(stream, silence, BLOCK_FRAMES, error))
            return false;
    }
    sound_stream_drain(stream);
    return true;
}

static enum cli_status report(const struct player *player, unsigned breaks) {
    const struct cli_duration time = cli_duration(seconds_played(player));
    if (player->source->note[0])
        cli_warning("%s", player->source->note);
    if (player->options.is_tone)
        return CLI_OK;
    if (!player->reached_end)
        return cli_error(CLI_FAILED, "stopped at %s, before the end of the tape", time.text);
    if (player->frames_played == 0)
        return cli_error(CLI_FAILED, "the recording holds no sound");
    if (breaks > 0)
        return cli_error(CLI_FAILED,
                         "the sound had %u break%s, so the load may have failed; close "
                         "busy programs and play it again",
                         breaks, breaks == 1 ? "" : "s");
    if (player->stream->reports_breaks)
        cli_note("Played %s with no breaks.", time.text);
    else if (player->stream->timer.state == BREAK_TIMER_MEASURING)
        cli_note("Played %s, and the clock showed no break.", time.text);
    else
        cli_note("Played %s. This device does not say whether it had a break.", time.text);
    return CLI_OK;
}

enum cli_status player_play(struct sound_stream *stream, struct audio_source *source,
                            struct player_options options) {
    if (options.channel > source->channels) /* a mono tape is the same on either side */
        options.channel = 0;
    options.gain = options.gain != 0 ? options.gain : 1;
    struct player player = {.stream = stream, .source = source, .options = options};
    struct cli_progress progress = cli_progress_start("Playing");
    struct tape_error error;
    bool is_well = true;
    cli_catch_interrupts();
    while (is_well && !player.reached_end && !cli_interrupted()) {
        is_well = play_block(&player, &error);
        cli_progress_update(&progress, (double)player.frames_played, (double)source->frames);
    }
    cli_progress_finish(&progress);
    /* An underrun in the silence that follows does no harm. */
    const unsigned underruns = stream->reported_breaks;
    if (is_well && player.reached_end)
        is_well = flush(stream, &error);
    if (!is_well && !cli_interrupted())
        return cli_error(CLI_FAILED, "%s", error.message);
    return report(&player, underruns + stream->timed_breaks);
}

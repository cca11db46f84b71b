#include "libtape/audio/recording.h"
#include "libtape/formats/registry.h"
#include "tools/cli/encode/trial.h"
#include "tools/cli/messages.h"
#include "tools/cli/options/device.h"
#include "tools/cli/options/firmware.h"
#include "tools/cli/sound/player.h"
#include "tools/host/sound/resample.h"
#include "tools/jobs/load/preview.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* `path` is NULL for a recording that can be read only once. */
static void preview_print(FILE *out, const char *path, bool is_live) {
    struct audio_source *source = path ? recording_open(path, NULL) : NULL;
    struct bytes text = {0};
    preview_write(source, is_live, &text);
    if (text.size > 0)
        fwrite(text.data, 1, text.size, out);
    fflush(out);
    bytes_free(&text);
    audio_source_close(source);
}

/* The tape starts at once, so its leader allows for reading the instructions and typing. */
#define LIVE_LEADER_SECONDS 10.0
#define TONE_SECONDS 60.0

struct settings {
    bool tone, wait;
    double seconds;
    int channel;
    struct device_options device;
    struct input_options input;
    struct encode_options tape;
    struct wave_options wave;
    struct firmware_options firmware;
};

static const struct cli_option options[] = {
    {"wait", 0, CLI_FLAG, CLI_FIELD(struct settings, wait),
     .help = "say what to type, and start only when Enter is pressed"},
    {"channel", 0, CLI_CHOICE, CLI_FIELD(struct settings, channel), .value = "SIDE",
     .help = "the channel of a recording to play on every output (default auto: each on its own)",
     .choices = (const char *const[]){"auto", "left", "right", NULL}},
    {"tone", 0, CLI_FLAG, CLI_FIELD(struct settings, tone),
     .help = "in place of a tape, play its steady leader tone, for setting the level"},
    {"seconds", 0, CLI_REAL, CLI_FIELD(struct settings, seconds), .value = "N",
     .help = "how long the tone lasts (default 60)", .minimum = 0.1, .maximum = 3600},
    {0},
};

/* From the terminal itself, as standard input may be the tape. */
static void wait_for_enter(void) {
    FILE *terminal = fopen("/dev/tty", "r");
    FILE *keys = terminal ? terminal : stdin;
    cli_note("Press Enter to start the tape.");
    for (int key = 0; key != '\n' && key != EOF;)
        key = fgetc(keys);
    if (terminal)
        fclose(terminal);
}

/* Closes the source. Without one, it reports `error`. */
static enum cli_status play_source(const struct settings *settings, struct sound_stream *stream,
                                   struct audio_source *source, float gain,
                                   const struct tape_error *error) {
    if (!source)
        return cli_refuse(error);
    if (settings->wait)
        wait_for_enter();
    cli_note("Playing on %s, at %u Hz in %s.", stream->device.name, stream->rate,
             stream->channels == 1 ? "mono" : "stereo");
    const enum cli_status status = player_play(
        stream, source, (struct player_options){gain, (uint32_t)settings->channel, settings->tone});
    audio_source_close(source);
    return status;
}

/* Frees the pulses. */
static enum cli_status play_pulses(const struct settings *settings, struct sound_stream *stream,
                                   struct pulses *pulses) {
    struct synth_options sound = wave_synth_options(&settings->wave, 1);
    sound.rate = stream->rate;
    struct tape_error error;
    struct audio_source *source =
        sound_check_rate(sound.rate, pulses, &error) ? synth_adopt(pulses, &sound, &error) : NULL;
    pulses_free(pulses);
    return play_source(settings, stream, source, 1, &error);
}

static enum cli_status play_tone(const struct settings *settings, struct sound_stream *stream) {
    struct pulses pulses = {0};
    pulses_add_tone(&pulses, registry_format(0)->frame.short_seconds,
                    settings->seconds > 0 ? settings->seconds : TONE_SECONDS);
    cli_note("This is the leader tone, as loud as a tape will be. Ctrl-C stops it.");
    return play_pulses(settings, stream, &pulses);
}

static enum cli_status play_recording(const struct settings *settings, struct sound_stream *stream,
                                      const char *path, struct input *input) {
    const char *rereadable = input->stream->seekable && strcmp(path, "-") != 0 ? path : NULL;
    const struct wave_options *wave = &settings->wave;
    const struct synth_options image_sound = {.rate = stream->rate, .shape = wave->shape};
    struct tape_error error;
    struct audio_source *source = recording_open_stream(input->stream, &image_sound, &error);
    if (source)
        source = resample_open(source, stream->rate, &error);
    if (source)
        preview_print(stdout, rereadable, !settings->wait);
    const float level = wave->level > 0 ? (float)wave->level : 1;
    return play_source(settings, stream, source, wave->invert ? -level : level, &error);
}

static enum cli_status play_encoding(const struct settings *settings, struct sound_stream *stream,
                                     struct encoding *encoding, const char *title) {
    if (settings->tape.verify) {
        struct sound_options sound = {.wave = settings->wave};
        sound.wave.rate = stream->rate;
        const enum cli_status status =
            trial_run(encoding, (struct trial){NULL, &sound, settings->firmware.path, stdout});
        if (status != CLI_OK)
            return status;
    }
    struct pulses pulses = {0};
    struct tape_error error;
    if (!master_render(&encoding->master, &pulses, &error)) {
        pulses_free(&pulses);
        return cli_refuse(&error);
    }
    master_print(stdout, &encoding->master, title, !settings->wait);
    return play_pulses(settings, stream, &pulses);
}

/* `first` is the first input, already open. */
static enum cli_status play_programs(const struct cli_call *call, struct sound_stream *stream,
                                     struct input *first) {
    const struct settings *settings = call->settings;
    struct encoding encoding;
    enum cli_status status =
        encoding_read(&encoding, &settings->tape, call, &settings->input, first);
    if (settings->tape.leader_seconds == 0 && !settings->wait)
        encoding.master.leader_seconds = LIVE_LEADER_SECONDS;
    if (status == CLI_OK)
        status = play_encoding(settings, stream, &encoding, call->operands[0]);
    encoding_free(&encoding);
    return status;
}

/* A recording is played as it stands, unless an option asks for a new tape of what it holds. */
static bool asks_for_new_tape(const struct cli_call *call) {
    for (const struct cli_option *option = encode_option_group.options; option->name; option++) {
        if (cli_given(call, option->name))
            return true;
    }
    return call->operand_count > 1 || cli_given(call, "file");
}

static enum cli_status play(const struct cli_call *call, struct sound_stream *stream,
                            struct input *first) {
    const struct settings *settings = call->settings;
    if (settings->tone)
        return play_tone(settings, stream);
    return first->is_recording && !asks_for_new_tape(call)
               ? play_recording(settings, stream, call->operands[0], first)
               : play_programs(call, stream, first);
}

static enum cli_status run(const struct cli_call *call) {
    const struct settings *settings = call->settings;
    if (settings->tone == (call->operand_count > 0))
        return cli_error(CLI_BAD_INPUT, "give either an INPUT to play, or --tone");
    if (settings->seconds > 0 && !settings->tone)
        return cli_error(CLI_BAD_INPUT, "--seconds is for --tone; a tape is played to its end");
    struct tape_error error;
    struct input first = {0};
    if (!settings->tone && !input_open(call->operands[0], &settings->input, &first, &error))
        return cli_refuse(&error);
    struct sound_stream stream;
    if (!sound_stream_open(&stream, settings->device.choice, SOUND_OUTPUT,
                           (uint32_t)settings->wave.rate, &error)) {
        byte_stream_close(first.stream);
        return cli_refuse(&error);
    }
    const enum cli_status status = play(call, &stream, &first);
    sound_stream_close(&stream);
    return status;
}

const struct command command_play = {
    .name = "play",
    .summary = "send a program or a recording out of the sound card",
    .operands = "[INPUT...]",
    .max_operands = ENCODING_MOST_INPUTS,
    .description =
        "Plays a tape to the machine, with the sound card as the deck, and says what to type. A "
        "program is encoded as by encode. A recording or tape image is played as it stands, "
        "and --level then scales it; with a tape option such as --format, its program is read and "
        "encoded afresh.\n"
        "The status is 1 if the sound had a break, or was stopped early.",
    .examples =
        {
            {"microtan play samples/hello.hex", "Load a program with LOADC0"},
            {"microtan play game.bin --at 400 --format turbo --via xbug-fast --run",
             "Load and start a program the quickest way"},
            {"microtan play elite.uef --device USB --wait", "Play a tape image on another device"},
            {"microtan play --tone", "Play a steady tone while you set the volume"},
        },
    .options = options,
    .groups = {{&device_option_group, CLI_FIELD(struct settings, device)},
               {&input_option_group, CLI_FIELD(struct settings, input)},
               {&encode_option_group, CLI_FIELD(struct settings, tape)},
               {&firmware_option_group, CLI_FIELD(struct settings, firmware)},
               {&wave_option_group, CLI_FIELD(struct settings, wave)}},
    .settings_size = sizeof(struct settings),
    .run = run,
};

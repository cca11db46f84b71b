#include "tools/cli/options/sound.h"

#include "libtape/audio/writer.h"
#include "tools/cli/messages.h"
#include "tools/cli/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Samples in the shortest half-cycle. Under the first, the tone is all but filtered away. Under
 * the second, a player that does not interpolate well moves the edges too far. */
#define FEWEST_SAMPLES 1.5
#define COMFORTABLE_SAMPLES 3.0

#define LOWEST_LEVEL 0.001

static bool parse_level(const char *text, void *field, struct tape_error *error) {
    char *unit = NULL;
    const double number = strtod(text, &unit);
    double level = NAN;
    if (unit != text && strcmp(unit, "%") == 0)
        level = number / 100;
    else if (unit != text && (strcasecmp(unit, "dB") == 0 || (!*unit && number <= 0)))
        level = pow(10, number / 20);
    else if (!*unit)
        level = number;
    if (!(level >= LOWEST_LEVEL && level <= 1))
        return tape_fail(error,
                         "'%s' is no level; give -60 to 0 decibels, such as -6, or a share "
                         "of full scale, such as 0.5 or 50%%",
                         text);
    *(double *)field = level;
    return true;
}

static const char *const shapes[] = {[SYNTH_RAMP] = "ramp",
                                     [SYNTH_ROUNDED] = "rounded",
                                     [SYNTH_SQUARE] = "square",
                                     [SYNTH_SINE] = "sine",
                                     NULL};

static const struct cli_option wave_options[] = {
    SOUND_RATE_OPTION(struct wave_options, rate,
                      "samples a second (default 44100 in a file, or a device's own)"),
    {"level", 0, CLI_CUSTOM, CLI_FIELD(struct wave_options, level), .value = "LEVEL",
     .help = "the peak, in decibels (-6) or as a share of full scale (0.5, 50%); default -3",
     .parse = parse_level},
    {"shape", 0, CLI_CHOICE, CLI_FIELD(struct wave_options, shape), .value = "SHAPE",
     .help = "the shape of the wave (default ramp, which suits every TANEX input)",
     .choices = shapes},
    {"invert", 0, CLI_FLAG, CLI_FIELD(struct wave_options, invert),
     .help = "turn the wave upside down"},
    {0},
};

const struct cli_group wave_option_group = {.title = "Sound", .options = wave_options};

static const char *const depths[] = {"8", "16", "24", "32", NULL};

static bool parse_bits(const char *text, void *field, struct tape_error *error) {
    int index = 0;
    if (!cli_parse_choice(text, depths, &index, error))
        return false;
    *(uint32_t *)field = 8 * ((uint32_t)index + 1);
    return true;
}

static const struct cli_option file_options[] = {
    {"bits", 0, CLI_CUSTOM, CLI_FIELD(struct sound_file_options, bits), .value = "N",
     .help = "bits in a sample (default 16)", .choices = depths, .parse = parse_bits},
    {"stereo", 0, CLI_FLAG, CLI_FIELD(struct sound_file_options, stereo),
     .help = "write the signal on two channels"},
    {0},
};

const struct cli_group sound_file_option_group = {.title = "Sound file", .options = file_options};

struct synth_options wave_synth_options(const struct wave_options *wave, uint32_t channels) {
    return (struct synth_options){.rate = wave->rate ? (uint32_t)wave->rate : SYNTH_DEFAULT_RATE,
                                  .channels = channels,
                                  .level = wave->level,
                                  .shape = wave->shape,
                                  .invert = wave->invert};
}

bool sound_check_rate(uint32_t rate, const struct pulses *pulses, struct tape_error *error) {
    const double shortest = synth_shortest_half_cycle(pulses);
    const double comfortable_rate = 1000 * ceil(COMFORTABLE_SAMPLES / shortest / 1000);
    if (rate * shortest < FEWEST_SAMPLES)
        return tape_fail(error,
                         "%u samples a second cannot carry this tape's tone of %.0f Hz; use "
                         "--rate %.0f or more",
                         rate, 1 / (2 * shortest), comfortable_rate);
    if (rate * shortest < COMFORTABLE_SAMPLES)
        cli_warning("at %u samples a second the timing depends on the player; --rate %.0f or more "
                    "is safer",
                    rate, comfortable_rate);
    return true;
}

bool sound_save(const struct pulses *pulses, const char *path, const struct sound_options *options,
                const struct output_policy *policy, struct tape_error *error) {
    const struct sound_options chosen = options ? *options : (struct sound_options){0};
    const struct synth_options synth = wave_synth_options(&chosen.wave, chosen.file.stereo ? 2 : 1);
    if (!sound_check_rate(synth.rate, pulses, error))
        return false;
    struct audio_source *source = synth_open(pulses, &synth, error);
    const bool saved = source && audio_save(source, path, chosen.file.bits, policy, error);
    audio_source_close(source);
    return saved;
}

bool sound_goes_to_standard_output(const char *path) {
    struct stat named;
    struct stat standard;
    return strcmp(path, "-") == 0 ||
           (stat(path, &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
            !S_ISCHR(named.st_mode) && named.st_dev == standard.st_dev &&
            named.st_ino == standard.st_ino);
}

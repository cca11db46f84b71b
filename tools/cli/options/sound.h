/* The options of every command that makes sound, and the call that writes it.
 *
 *     .groups = {{&wave_option_group, CLI_FIELD(struct settings, sound.wave)},
 *                {&sound_file_option_group, CLI_FIELD(struct settings, sound.file)}},
 */
#pragma once

#include "libtape/audio/synth.h"
#include "libtape/base/output_file.h"
#include "tools/cli/command.h"

/* Zero means the default, in all three. */
struct wave_options {
    long rate;
    double level; /* a fraction of full scale */
    enum synth_shape shape;
    bool invert;
};

struct sound_file_options {
    uint32_t bits;
    bool stereo;
};

struct sound_options {
    struct wave_options wave;
    struct sound_file_options file;
};

/* --rate, --level, --shape and --invert; and --bits and --stereo. */
extern const struct cli_group wave_option_group, sound_file_option_group;

/* --rate alone, for a `long`. */
#define SOUND_RATE_OPTION(type, member, help_text)                                                 \
    {                                                                                              \
        "rate", 0, CLI_INTEGER, CLI_FIELD(type, member), .value = "HZ", .help = (help_text),       \
                                                         .minimum = 8000, .maximum = 192000        \
    }

struct synth_options wave_synth_options(const struct wave_options *wave, uint32_t channels);

/* Fails if `rate` is too low to carry the pulses, and warns if it barely does. */
bool sound_check_rate(uint32_t rate, const struct pulses *pulses, struct tape_error *error);

/* Writes the pulses as WAV or FLAC. `options` may be NULL. */
bool sound_save(const struct pulses *pulses, const char *path, const struct sound_options *options,
                const struct output_policy *policy, struct tape_error *error);

/* Whether `path` is standard output, by any name; results must then go to standard error. */
bool sound_goes_to_standard_output(const char *path);

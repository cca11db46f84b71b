/* Faults of timing with little noise, which need the signal's own cycles for a clock, or samples
 * cut out; and distortion that could pass for another speed. */
#include "tests/receiver/scenario.h"

#include <string.h>

static void underrun(struct trial *trial, const struct wear *wear, const struct original *original,
                     bool repeats) {
    struct sound sound = wear_capture(wear, original, &trial->random);
    for (int i = 3; i > 0; i--) {
        double at = sound_in_data(&sound, i / 4.0);
        struct sound piece = sound_silence(sound.rate, 0.02);
        if (repeats) {
            memcpy(piece.samples, sound.samples + sound_index(&sound, at) - piece.count,
                   piece.count * sizeof *piece.samples);
        }
        sound_insert(&sound, at, piece);
    }
    trial_record(trial, sound);
}

static void padded(struct trial *trial, const struct wear *wear, struct original *original) {
    underrun(trial, wear, original, false);
}

static void repeated(struct trial *trial, const struct wear *wear, struct original *original) {
    underrun(trial, wear, original, true);
}

/* A copying box squares the wave up, and its threshold is `amount` off centre. */
static void comparator(struct sound *sound, double amount, struct support_random *random) {
    (void)random;
    for (size_t i = 0; i < sound->count; i++)
        sound->samples[i] = sound->samples[i] > amount ? 1 : -1;
    sound_high_pass(sound, 100);
}

static const struct scenario scenarios[] = {
    {"worn-capstan", {{.flutter = 0.05}, .hiss_db = -25}, .formats = IN_MICROTAN},
    {"speed-jumps-up", {{.step = 0.15}, .hiss_db = -25}, .formats = IN_MICROTAN},
    {"speed-jumps-down", {{.step = -0.15}, .hiss_db = -25}, .formats = IN_MICROTAN},
    {"padded-with-zeros", {.hiss_db = -20}, OUTCOME_OK, .story = padded},
    {"buffer-repeated", {.hiss_db = -20}, OUTCOME_OK, .story = repeated},
    {"off-centre-copy",
     {{.rate = 44100, .leader_seconds = 2.6}, {{comparator, 0.5}}, .hiss_db = -25},
     .formats = IN_MICROTAN},
    /* Some of the narrowed half-cycles vanish. */
    {"far-off-centre-copy",
     {{.rate = 44100, .treble_hz = 2000, .leader_seconds = 2.6},
      {{comparator, 1.06}},
      .hiss_db = -25},
     .formats = IN_XBUG_FAST,
     .falls_short_in = IN_XBUG_FAST,
     .size = 600,
     .content = CONTENT_RUNS},
    {"hardly-any-treble", {{.treble_hz = 600}, .hiss_db = -45}, .formats = IN_LOADC0 | IN_RAW_300},
};

int main(int argc, char **argv) {
    return scenario_main(scenarios, ARRAY_COUNT(scenarios), argc, argv);
}

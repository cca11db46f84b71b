/* Decks, heads and sound cards that bend the signal, but leave all of it there. */
#include "tests/receiver/scenario.h"

static const struct scenario scenarios[] = {
    {"good-deck", {.hiss_db = -30}, OUTCOME_OK},
    {"no-hiss-at-all", {.hiss_db = -200}, OUTCOME_OK},

    {"slowest", {{.speed = 0.46}, .hiss_db = -12}},
    {"slow", {{.speed = 0.88}, .hiss_db = -12}},
    {"fast", {{.speed = 1.41}, .hiss_db = -14}},
    {"double-speed", {{.speed = 2}, .hiss_db = -17}},
    {"fastest", {{.speed = 2.18}, .hiss_db = -17}},
    {"wow-and-flutter", {{.wow = 0.04, .flutter = 0.008}, .hiss_db = -12}},
    {"bad-capstan", {{.flutter = 0.025}, .hiss_db = -14}},
    {"scrape-flutter", {{.scrape = 0.03}, .hiss_db = -14}},
    {"flat-battery", {{.drift = -0.2}, .hiss_db = -12}},
    {"motor-start", {{.leader_seconds = 0.8, .run_up_seconds = 0.3}, .hiss_db = -14}},
    {"speed-steps-up", {{.step = 0.04}, .hiss_db = -14}},
    {"speed-steps-down", {{.step = -0.08}, .hiss_db = -18}},

    {"dull", {{.treble_hz = 1400}, .hiss_db = -18}},
    {"thin", {.harms = {{harm_thin, 3000}}, .hiss_db = -16}},
    {"quarter-turn", {.harms = {{harm_rotation, 90}}, .hiss_db = -12}},
    {"eighth-turn", {.harms = {{harm_rotation, -45}}, .hiss_db = -12}},
    {"dispersion", {.harms = {{harm_dispersion, 1500}}, .hiss_db = -14}},
    {"copy-of-a-copy",
     {{.treble_hz = 3000, .wow = 0.01},
      {{harm_dispersion, 800}, {harm_thin, 400}, {harm_dispersion, 3000}},
      .hiss_db = -16}},
    {"weaving-azimuth", {.harms = {{harm_azimuth, 3200}}, .hiss_db = -22}},
    {"azimuth-null-on-the-tone", {.harms = {{harm_azimuth, 2200}}, .hiss_db = -22}, OUTCOME_HONEST},
    {"saturation", {.harms = {{harm_saturation, 6}}, .hiss_db = -16}},
    {"lopsided",
     {.harms = {{harm_thin, 800}, {harm_lopsided, 0.4}}, .hiss_db = -16},
     .trusted_share = 0.75,
     .falls_short_in = IN_RAW_1200},

    {"fades", {.harms = {{harm_fades, 18}}, .hiss_db = -28}},
    {"level-falls", {.harms = {{harm_level_step, -15}}, .hiss_db = -28}},
    {"level-rises",
     {.harms = {{harm_level_step, 15}}, .hiss_db = -14},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_1200},
    {"pumping",
     {.harms = {{harm_pumping, 12}}, .hiss_db = -24},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_1200},
    {"polarity-flips", {.harms = {{harm_flip, 0.5}}, .hiss_db = -16}, .formats = IN_300_BAUD},
    {"polarity-flips-in-a-short-bit",
     {.harms = {{harm_flip, 0.5}}, .hiss_db = -16},
     OUTCOME_PART,
     0.9,
     .formats = IN_FASTER},

    {"very-quiet", {.hiss_db = -20, .level_db = -50}},
    {"clipped", {{.treble_hz = 3500}, .hiss_db = -18, .level_db = 30, .offset = 1.2}},
    {"8-khz", {{.rate = 8000}, .hiss_db = -16}},
    {"11-khz-8-bits", {{.rate = 11025}, .hiss_db = -16, .bits = 8}},
    {"44-khz", {{.rate = 44100}, .hiss_db = -25}, OUTCOME_OK},
    {"48-khz", {{.rate = 48000}, .hiss_db = -25}, OUTCOME_OK, .size = 16},
    {"192-khz",
     {{.rate = 192000, .leader_seconds = 0.5}, .hiss_db = -14},
     .size = 16,
     .formats = IN_LOADC0 | IN_XBUG_FAST | IN_BBC_1200},
};

int main(int argc, char **argv) {
    return scenario_main(scenarios, ARRAY_COUNT(scenarios), argc, argv);
}

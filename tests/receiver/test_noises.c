/* Other sounds on the tape, with a file or without one. */
#include "tests/receiver/scenario.h"

#include <math.h>

/* Puts twelve seconds of blank tape through the harms. */
static void blank(struct trial *trial, const struct wear *wear, struct original *original) {
    struct sound sound = sound_silence(22050, 12);
    wear_harm(wear, &sound, &trial->random);
    wear_digitise(wear, &original->format, &sound, &trial->random);
    trial_record(trial, sound);
}

static void leader_alone(struct trial *trial, const struct wear *wear, struct original *original) {
    struct sound sound = wear_play(wear, original, &trial->random);
    sound_scale(&sound, sound.header_at, INFINITY, 0);
    wear_digitise(wear, &original->format, &sound, &trial->random);
    trial_record(trial, sound);
}

/* One search for all the formats that are found unaided, and one for each raw speed. */
enum { IN_EACH_SEARCH = IN_LOADC0 | IN_RAW };

static const struct scenario scenarios[] = {
    {"hiss", {{.wow = 0.002}, .hiss_db = -5}, .formats = IN_CHECKED},
    {"hiss-with-no-check", {{.wow = 0.002}, .hiss_db = -8}, .formats = IN_RAW},
    {"hum-and-offset", {.harms = {{harm_hum, 12}}, .hiss_db = -14, .level_db = -6, .offset = 0.3}},
    {"rumble",
     {.harms = {{harm_rumble, 10}}, .hiss_db = -14},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_1200},
    {"buzz", {.harms = {{harm_buzz, -12}}, .hiss_db = -16}},
    {"whistle-between-the-tones", {.harms = {{harm_whistle, 1750}}, .hiss_db = -16}},
    {"whistle-above-the-tones", {.harms = {{harm_whistle, 3900}}, .hiss_db = -16}},
    {"whistle-by-the-low-tone", {.harms = {{harm_whistle, 1000}}, .hiss_db = -16}},
    {"speech-over-it", {.harms = {{harm_speech, -12}}, .hiss_db = -16}},
    {"loud-speech-over-it", {.harms = {{harm_speech, -3}}, .hiss_db = -16}, .formats = IN_300_BAUD},
    {"music-over-it", {.harms = {{harm_music, -12}}, .hiss_db = -16}},
    {"loud-music-over-it",
     {.harms = {{harm_music, -3}}, .hiss_db = -16},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_300,
     .formats = IN_300_BAUD},
    {"drowned-by-speech", {.harms = {{harm_speech, 6}}, .hiss_db = -16}, OUTCOME_HONEST},
    {"drowned-by-music", {.harms = {{harm_music, 6}}, .hiss_db = -16}, OUTCOME_HONEST},
    {"announced", {{.leader_seconds = 0.3}, {{harm_announcement, 3}}, .hiss_db = -16}},
    {"clicks", {.harms = {{harm_clicks, 5}}, .hiss_db = -16}, .formats = IN_300_BAUD},
    {"clicks-as-long-as-a-bit",
     {.harms = {{harm_clicks, 5}}, .hiss_db = -16},
     OUTCOME_PART,
     0.85,
     .formats = IN_FASTER},
    {"crackle",
     {.harms = {{harm_crackle, 200}}, .hiss_db = -16},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_1200},
    {"bursts", {.harms = {{harm_bursts, 1.5}}, .hiss_db = -16}, OUTCOME_PART, 0.65},
    {"print-through",
     {.harms = {{harm_print_through, -35}}, .hiss_db = -45},
     .formats = IN_CHECKED},
    {"bad-print-through",
     {.harms = {{harm_print_through, -18}}, .hiss_db = -20},
     .formats = IN_CHECKED},
    {"near-echo", {.harms = {{harm_echo, 0.001}}, .hiss_db = -18}},
    {"room-echo", {.harms = {{harm_echo, 0.012}}, .hiss_db = -18}},
    {"attic",
     {{.speed = 0.94, .treble_hz = 2500, .wow = 0.015, .flutter = 0.004},
      {{harm_dispersion, 2000}, {harm_fades, 8}, {harm_hum, 0}, {harm_crackle, 40}},
      .hiss_db = -18},
     .trusted_share = 0.85,
     .falls_short_in = IN_RAW_1200},

    {"only-silence", {.hiss_db = -200}, OUTCOME_NOTHING, .formats = IN_EACH_SEARCH, .story = blank},
    {"only-hiss", {.hiss_db = 0}, OUTCOME_NOTHING, .formats = IN_EACH_SEARCH, .story = blank},
    {"only-speech",
     {.harms = {{harm_speech, 0}}, .hiss_db = -30},
     OUTCOME_NOTHING,
     .formats = IN_EACH_SEARCH,
     .story = blank},
    {"only-music",
     {.harms = {{harm_music, 0}}, .hiss_db = -30},
     OUTCOME_NOTHING,
     .formats = IN_EACH_SEARCH,
     .story = blank},
    {"only-buzz",
     {.harms = {{harm_buzz, 0}}, .hiss_db = -30},
     OUTCOME_NOTHING,
     .formats = IN_EACH_SEARCH,
     .story = blank},
    {"only-a-whistle-and-clicks",
     {.harms = {{harm_whistle, 2400}, {harm_clicks, 5}}, .hiss_db = -20},
     OUTCOME_NOTHING,
     .formats = IN_EACH_SEARCH,
     .story = blank},
    {"only-a-leader",
     {{.leader_seconds = 8, .wow = 0.01}, .hiss_db = -6},
     OUTCOME_NOTHING,
     .formats = IN_EACH_SEARCH,
     .story = leader_alone},
};

int main(int argc, char **argv) {
    return scenario_main(scenarios, ARRAY_COUNT(scenarios), argc, argv);
}

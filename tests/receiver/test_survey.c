/* The survey turns down what is not data, and nothing that the receiver could read. */
#include "libtape/base/array.h"
#include "libtape/demod/survey.h"
#include "tests/receiver/trial.h"

#include <math.h>

#define WINDOW_SECONDS 2.7

static struct survey survey_at(const struct sound *sound, double seconds) {
    const size_t first = sound_index(sound, seconds);
    const struct analysis_window window = {
        sound->samples + first, (int)(sound_index(sound, seconds + WINDOW_SECONDS) - first),
        sound->rate};
    struct survey survey;
    survey_take(&survey, &window, 0);
    return survey;
}

/* Of 20 windows. */
static int count_promising(harm *apply, double amount) {
    struct support_random random = {1};
    struct sound sound = sound_silence(22050, 20 * WINDOW_SECONDS);
    apply(&sound, amount, &random);
    harm_hiss(&sound, 30, &random);
    int count = 0;
    for (int i = 0; i < 20; i++) {
        const struct survey survey = survey_at(&sound, i * WINDOW_SECONDS);
        count += survey_is_promising(&survey) ? 1 : 0;
    }
    sound_free(&sound);
    return count;
}

static void other_sounds_are_turned_down(void **state) {
    (void)state;
    assert_int_equal(count_promising(harm_hiss, 0), 0);
    assert_int_equal(count_promising(harm_hum, 0), 0);
    assert_in_range(count_promising(harm_speech, 0), 0, 2);
    assert_in_range(count_promising(harm_music, 0), 0, 4);
}

/* The end of a trailer is a click, which reaches the bands of every speed. */
static void a_tone_that_stops_allows_only_its_own_speed(void **state) {
    (void)state;
    for (int i = 0; i < 10; i++) {
        struct sound sound = sound_silence(22050, WINDOW_SECONDS);
        for (size_t at = 0; at < sound_index(&sound, 1 + 0.0173 * i); at++)
            sound.samples[at] = (float)sin(2 * M_PI * 2400 * (double)at / sound.rate);
        const struct survey survey = survey_at(&sound, 0);
        assert_true(survey_allows(&survey, CHIP_RATE_NOMINAL));
        assert_false(survey_allows(&survey, 1.4 * CHIP_RATE_NOMINAL));
        assert_false(survey_allows(&survey, 2 * CHIP_RATE_NOMINAL));
        sound_free(&sound);
    }
}

/* With no leader to help, at every rate that the front end gives. */
static void assert_noticed(const char *format, size_t size, struct wear wear) {
    static const double speeds[] = {0.5, 1, 1.4, 2.2};
    static const double rates[] = {11025, 8000, 38000, 24000};
    for (size_t i = 0; i < ARRAY_COUNT(speeds); i++) {
        struct trial *trial = trial_new(i);
        wear.deck.speed = speeds[i];
        wear.deck.rate = rates[i];
        const struct original *original =
            trial_save(trial, format, (size_t)((double)size * speeds[i]), CONTENT_RANDOM);
        struct sound sound = wear_capture(&wear, original, &trial->random);
        const struct survey survey = survey_at(&sound, sound.data_at);
        if (!survey_is_promising(&survey) || !survey_allows(&survey, speeds[i] * CHIP_RATE_NOMINAL))
            fail_msg("%s was missed at a speed of %.1f", format, speeds[i]);
        sound_free(&sound);
        trial_free(trial);
    }
}

static void data_at_the_noise_limit_is_noticed(void **state) {
    (void)state;
    assert_noticed("loadc0", 70, (struct wear){.hiss_db = 0});
    assert_noticed("xbug-fast", 500, (struct wear){.hiss_db = 0});
    assert_noticed("bbc-1200", 330, (struct wear){.hiss_db = 0});
}

static void data_under_speech_or_music_is_noticed(void **state) {
    (void)state;
    static harm *const harms[] = {harm_speech, harm_music};
    for (size_t i = 0; i < ARRAY_COUNT(harms); i++) {
        assert_noticed("loadc0", 70, (struct wear){.harms = {{harms[i], 0}}, .hiss_db = -16});
        assert_noticed("xbug-fast", 500, (struct wear){.harms = {{harms[i], -9}}, .hiss_db = -16});
    }
}

static void a_tiny_file_is_found_in_the_middle_of_music(void **state) {
    (void)state;
    static const char *const formats[] = {"loadc0", "xbug-fast", "bbc-1200"};
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        struct trial *trial = trial_new(i);
        struct sound file =
            wear_capture(&(struct wear){{.leader_seconds = 0.8}, .hiss_db = -10},
                         trial_save(trial, formats[i], 2, CONTENT_RANDOM), &trial->random);
        struct sound side = sound_silence(file.rate, 10);
        harm_music(&side, -20, &trial->random);
        sound_insert(&side, 5 + 0.1 * (double)i, file);
        trial_record(trial, side);
        trial_decode(trial);
        assert_int_equal(trial->tape->file_count, 1);
        assert_true(judge_is_whole(trial->tape->files, trial->originals));
        trial_free(trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_sounds_are_turned_down),
        cmocka_unit_test(a_tone_that_stops_allows_only_its_own_speed),
        cmocka_unit_test(data_at_the_noise_limit_is_noticed),
        cmocka_unit_test(data_under_speech_or_music_is_noticed),
        cmocka_unit_test(a_tiny_file_is_found_in_the_middle_of_music),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The promises of decoder.h and recovered.h that hold whatever the tape. */
#include "libtape/base/array.h"
#include "tests/receiver/trial.h"

#include <float.h>
#include <math.h>

static const struct wear light_wear = {.hiss_db = -25};

static int set_up(void **state) {
    *state = trial_new(1);
    return 0;
}

static int tear_down(void **state) {
    trial_free(*state);
    return 0;
}

static struct sound capture(struct trial *trial, const char *format, const struct wear *wear) {
    return wear_capture(wear, trial_save(trial, format, 32, CONTENT_RANDOM), &trial->random);
}

static const struct recovered_file *decode_whole(struct trial *trial) {
    trial_decode(trial);
    assert_int_equal(trial->tape->file_count, trial->original_count);
    for (size_t i = 0; i < trial->original_count; i++)
        assert_true(judge_is_whole(&trial->tape->files[i], &trial->originals[i]));
    return trial->tape->files;
}

static void any_size_of_feed_gives_the_same_result(void **state) {
    struct trial *trial = *state;
    struct sound left = capture(trial, "xbug-fast", &(struct wear){.hiss_db = -4});
    struct sound right = sound_copy(&left);
    harm_hiss(&right, 35, &trial->random);
    trial_record_channels(trial, (struct sound[]){left, right}, 2);
    const struct recovered_file *first = decode_whole(trial);
    struct recovered_byte bytes[32];
    for (size_t i = 0; i < 32; i++)
        bytes[i] = first->bytes[i];
    static const size_t sizes[] = {1, 7, 1000, 4096};
    for (size_t size = 0; size < ARRAY_COUNT(sizes); size++) {
        trial->feed_frames = sizes[size];
        const struct recovered_file *file = decode_whole(trial);
        for (size_t i = 0; i < 32; i++) {
            assert_true(file->bytes[i].error_probability == bytes[i].error_probability);
            assert_true(file->bytes[i].place.seconds == bytes[i].place.seconds);
        }
    }
}

struct announcements {
    const struct trial *trial;
    double seconds[2];
    size_t count;
};

static void note_announcement(void *context, const struct recovered_file *file) {
    struct announcements *heard = context;
    assert_in_range(heard->count, 0, 1);
    assert_true(judge_is_whole(file, &heard->trial->originals[heard->count]));
    heard->seconds[heard->count++] =
        (double)heard->trial->frames_fed / heard->trial->recordings[0].rate;
}

static void each_file_is_announced_once_soon_after_it_ends(void **state) {
    struct trial *trial = *state;
    struct sound tape = capture(trial, "loadc0", &light_wear);
    struct sound second = capture(trial, "bbc-1200", &light_wear);
    struct sound blank = sound_silence(tape.rate, 12);
    harm_hiss(&blank, 50, &trial->random);
    const double ends[2] = {tape.data_end, sound_seconds(&tape) + second.data_end};
    sound_insert(&tape, INFINITY, second);
    sound_insert(&tape, INFINITY, blank);
    trial_record(trial, tape);

    struct announcements heard = {trial};
    trial->options = (struct decoder_options){.on_file = note_announcement, .context = &heard};
    trial->feed_frames = 512;
    decode_whole(trial);
    assert_int_equal(heard.count, 2);
    assert_near(heard.seconds[0] - ends[0], 4, 4);
    assert_near(heard.seconds[1] - ends[1], 4, 4);
}

static void places_speed_and_noise_are_measured(void **state) {
    struct trial *trial = *state;
    struct sound sound =
        capture(trial, "xbug-cuts", &(struct wear){{.speed = 0.93}, .hiss_db = -12});
    const struct sound truth = sound;
    trial_record(trial, sound);
    trial->options.keep_trace = true;
    const struct recovered_file *file = decode_whole(trial);
    assert_near(file->takes[0].place.seconds, truth.header_at, 0.002);
    assert_near(file->takes[0].quality.speed, 0.93, 0.005);
    assert_near(file->takes[0].quality.snr_db, 12, 2);
    for (size_t i = 0; i < 32; i++)
        assert_near(file->bytes[i].place.seconds, sound_in_data(&truth, (double)i / 32), 0.002);
    assert_near(trial->tape->recordings[0].seconds, sound_seconds(&truth), 1e-9);
    assert_in_range(trial->tape->trace_count, 20, 60);
}

static void a_chosen_format_hides_the_others(void **state) {
    struct trial *trial = *state;
    trial_record(trial, capture(trial, "bbc-1200", &light_wear));
    trial_record(trial, capture(trial, "xbug-fast", &light_wear));
    trial->options.format = &trial->originals[1].format;
    trial_decode(trial);
    size_t good = 0;
    for (size_t i = 0; i < trial->tape->file_count; i++) {
        assert_string_equal(trial->tape->files[i].format->name, "xbug-fast");
        assert_null(trial_find_lie(trial, &trial->tape->files[i]));
        good += trial->tape->files[i].status != RECOVERED_DAMAGED;
    }
    assert_int_equal(good, 1);
}

static void samples_that_are_no_numbers_are_only_clicks(void **state) {
    struct trial *trial = *state;
    const float wild[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -1e20F, FLT_TRUE_MIN};
    struct sound sound = capture(trial, "loadc0", &light_wear);
    for (size_t i = 0; i < ARRAY_COUNT(wild); i++) {
        sound.samples[i * 100] = wild[i];
        sound.samples[sound_index(&sound, sound_in_data(&sound, (double)i / 6.3))] = wild[i];
    }
    trial_record(trial, sound);
    assert_null(judge_form(decode_whole(trial)));
}

static void a_file_is_found_after_a_second_of_nan(void **state) {
    struct trial *trial = *state;
    struct sound sound = capture(trial, "xbug-fast", &light_wear);
    sound_insert(&sound, 0, sound_silence(sound.rate, 1));
    sound_scale(&sound, 0, 1, NAN);
    trial_record(trial, sound);
    decode_whole(trial);
}

/* As a program writes floats that it has forgotten to scale. */
static void samples_far_beyond_full_scale_are_read(void **state) {
    struct trial *trial = *state;
    struct sound sound = capture(trial, "xbug-fast", &light_wear);
    sound_scale(&sound, 0, INFINITY, 32768);
    trial_record(trial, sound);
    decode_whole(trial);
}

static void the_lowest_and_highest_rates_are_read(void **state) {
    struct trial *trial = *state;
    struct wear slow = {{.rate = DECODER_LOWEST_RATE, .speed = 0.5}, .hiss_db = -25};
    struct wear fine = {{.rate = DECODER_HIGHEST_RATE, .leader_seconds = 0.5}, .hiss_db = -25};
    trial_record(trial, capture(trial, "loadc0", &slow));
    trial_record(trial, capture(trial, "xbug-fast", &fine));
    assert_int_equal(decode_whole(trial)[1].takes[0].place.recording, 1);
}

static void the_last_of_eight_channels_is_heard(void **state) {
    struct trial *trial = *state;
    struct sound channels[RECOVERED_MOST_CHANNELS];
    channels[7] = capture(trial, "bbc-1200", &light_wear);
    for (size_t i = 0; i < 7; i++)
        channels[i] = sound_silence(channels[7].rate, sound_seconds(&channels[7]));
    trial_record_channels(trial, channels, RECOVERED_MOST_CHANNELS);
    assert_int_equal(decode_whole(trial)->takes[0].place.channel, 7);
}

static void no_recording_or_an_empty_one_gives_no_files(void **state) {
    struct trial *trial = *state;
    decode_whole(trial);
    trial_record(trial, sound_silence(44100, 0));
    trial_record(trial, sound_silence(44100, 0.0001));
    decode_whole(trial);
    assert_int_equal(trial->tape->recording_count, 2);
}

static void rates_and_channels_past_the_limits_are_refused(void **state) {
    (void)state;
    static const struct {
        double rate;
        unsigned channels;
        const char *message;
    } cases[] = {
        {3999, 1, "3999 Hz"},     {384001, 1, "384001 Hz"}, {NAN, 1, "resample"},
        {44100, 0, "0 channels"}, {44100, 9, "9 channels"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        struct tape_error error;
        struct decoder *decoder = decoder_new(NULL, &error);
        assert_false(decoder_begin_recording(decoder, cases[i].rate, cases[i].channels, &error));
        assert_contains(error.message, cases[i].message);
        decoder_free(decoder);
    }
}

static void calls_out_of_order_are_refused(void **state) {
    (void)state;
    struct tape_error error;
    struct decoder *decoders[3];
    for (size_t i = 0; i < 3; i++)
        decoders[i] = decoder_new(NULL, &error);
    assert_false(decoder_feed(decoders[0], (float[]){0}, 1, &error));
    assert_false(decoder_end_recording(decoders[1], &error));
    assert_true(decoder_begin_recording(decoders[2], 44100, 1, &error));
    assert_false(decoder_begin_recording(decoders[2], 44100, 1, &error));
    for (size_t i = 0; i < 3; i++)
        decoder_free(decoders[i]);
}

/* Every other test of honesty leans on this. */
static void the_judge_sees_each_kind_of_lie(void **state) {
    struct trial *trial = *state;
    trial_record(trial, capture(trial, "bbc-1200", &light_wear));
    struct recovered_file file = *decode_whole(trial);
    struct original *original = &trial->originals[0];
    original->name.bytes[0]++;
    assert_contains(trial_find_lie(trial, &file), "name");
    original->name.bytes[0]--;
    original->data[31]++;
    assert_contains(trial_find_lie(trial, &file), "a byte is wrong");
    file.status = RECOVERED_DAMAGED;
    file.doubtful_count = 1;
    file.doubtful = &(struct byte_range){20, 30};
    assert_contains(trial_find_lie(trial, &file), "not listed");
    file.doubtful->last = 31;
    assert_null(trial_find_lie(trial, &file));
    original->start++;
    assert_contains(trial_find_lie(trial, &file), "address");
}

#define WITH_TRIAL(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_TRIAL(any_size_of_feed_gives_the_same_result),
        WITH_TRIAL(each_file_is_announced_once_soon_after_it_ends),
        WITH_TRIAL(places_speed_and_noise_are_measured),
        WITH_TRIAL(a_chosen_format_hides_the_others),
        WITH_TRIAL(samples_that_are_no_numbers_are_only_clicks),
        WITH_TRIAL(a_file_is_found_after_a_second_of_nan),
        WITH_TRIAL(samples_far_beyond_full_scale_are_read),
        WITH_TRIAL(the_lowest_and_highest_rates_are_read),
        WITH_TRIAL(the_last_of_eight_channels_is_heard),
        WITH_TRIAL(no_recording_or_an_empty_one_gives_no_files),
        cmocka_unit_test(rates_and_channels_past_the_limits_are_refused),
        cmocka_unit_test(calls_out_of_order_are_refused),
        WITH_TRIAL(the_judge_sees_each_kind_of_lie),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

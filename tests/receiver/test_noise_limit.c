/* Decodes around the noise limit, where a receiver is most tempted to guess. */
#include "libtape/base/array.h"
#include "tests/receiver/trial.h"

#include <stdlib.h>

struct verdict {
    const char *format;
    bool is_wrong;
    enum recovered_status status; /* of the file that lies, or else of the best */
};

/* One in four has two channels that share half of their hiss, and one in four has two takes. */
static void record_at_the_limit(struct trial *trial, const struct original *original) {
    struct support_random *random = &trial->random;
    struct wear wear = {.deck = {.rate = 16000, .leader_seconds = 0.6}};
    wear.deck.speed = support_random_uniform(random, 0.95, 1.05);
    wear.deck.wow = support_random_uniform(random, 0, 0.005);
    wear.hiss_db = support_random_uniform(random, -2, 4.5);
    switch (support_random_below(random, 4)) {
    case 0:
        wear.hiss_db -= 2;
        struct sound channels[2] = {wear_play(&wear, original, random)};
        harm_hiss(&channels[0], wear_hiss_limit(&original->format) - wear.hiss_db, random);
        channels[1] = sound_copy(&channels[0]);
        wear_digitise(&wear, &original->format, &channels[0], random);
        wear_digitise(&wear, &original->format, &channels[1], random);
        trial_record_channels(trial, channels, 2);
        break;
    case 1:
        wear.hiss_db += 2;
        trial_record(trial, wear_capture(&wear, original, random));
        trial_record(trial, wear_capture(&wear, original, random));
        break;
    default:
        trial_record(trial, wear_capture(&wear, original, random));
    }
}

static struct verdict decode_at_the_limit(uint64_t seed) {
    static const char *const formats[] = {"loadc0", "xbug-cuts", "xbug-fast", "bbc-1200",
                                          "bbc-300"};
    struct verdict verdict = {formats[seed % ARRAY_COUNT(formats)], .status = RECOVERED_DAMAGED};
    struct trial *trial = trial_new(seed);
    size_t size = 16 + support_random_below(&trial->random, 49);
    enum content content = seed % 3 == 0 ? CONTENT_RUNS : CONTENT_RANDOM;
    record_at_the_limit(trial, trial_save(trial, verdict.format, size, content));
    trial_decode(trial);

    for (size_t i = 0; i < trial->tape->file_count; i++) {
        const struct recovered_file *file = &trial->tape->files[i];
        bool is_wrong = trial_find_lie(trial, file) != NULL;
        if (is_wrong == verdict.is_wrong ? file->status < verdict.status : is_wrong) {
            verdict.status = file->status;
            verdict.is_wrong = is_wrong;
        }
    }
    const char *folder = getenv("MICROTAN_KEEP_FAILURES");
    if (verdict.is_wrong && folder != NULL) {
        trial_keep(trial,
                   support_format("%s/limit-%ju.%s", folder, (uintmax_t)seed, verdict.format));
    }
    trial_free(trial);
    return verdict;
}

static void no_good_file_is_wrong_at_the_noise_limit(void **state) {
    (void)state;
    enum { COUNT = 60 };
    unsigned good = 0;
    for (unsigned seed = 0; seed < COUNT; seed++) {
        struct verdict verdict = decode_at_the_limit(seed);
        if (verdict.is_wrong && verdict.status != RECOVERED_DAMAGED)
            fail_msg("seed %u gave a wrong %s file", seed, recovered_status_name(verdict.status));
        good += verdict.status != RECOVERED_DAMAGED;
    }
    /* Otherwise this is not the limit, and the test shows little. */
    assert_in_range(good, COUNT / 5, COUNT - COUNT / 10);
}

/* Hiss makes the first frame after XBUG's pause pass for more tone. The copies of the sum hide the
 * shortfall, so the data could be taken one address too low. */
static void a_frame_lost_in_the_pause_shifts_nothing(void **state) {
    (void)state;
    assert_false(decode_at_the_limit(1436).is_wrong);
}

/* The second take can be read with two bits wrong in each of two bytes, by 88 and -88, which
 * neither parity nor the sum shows. */
static void errors_that_cancel_in_the_sum_make_no_second_version(void **state) {
    (void)state;
    struct verdict verdict = decode_at_the_limit(2521);
    assert_false(verdict.is_wrong);
    assert_int_equal(verdict.status, RECOVERED_REPAIRED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_good_file_is_wrong_at_the_noise_limit),
        cmocka_unit_test(a_frame_lost_in_the_pause_shifts_nothing),
        cmocka_unit_test(errors_that_cancel_in_the_sum_make_no_second_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

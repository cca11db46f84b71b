#include "tests/receiver/scenario.h"

#include "libtape/base/crc.h"

#include <stdlib.h>
#include <string.h>

/* In the order of enum scenario_formats. */
static const char *const format_names[] = {
    "loadc0", "xbug-cuts", "xbug-fast", "bbc-1200", "bbc-300", "raw-300-8E2", "raw-1200-8N1",
};

#if defined(__SANITIZE_ADDRESS__)
#define IS_SANITIZED 1
#elif defined(__has_feature)
#define IS_SANITIZED __has_feature(address_sanitizer)
#else
#define IS_SANITIZED 0
#endif

struct run {
    const struct scenario *scenario;
    size_t format;
    const char *name;
    struct trial *trial;
    bool has_passed;
};

/* A test's tape depends on its name alone, so that adding a row changes no other. */
static uint64_t seed_of(const char *name) {
    const char *chosen = getenv("MICROTAN_TEST_SEED");
    uint64_t seed = chosen != NULL ? strtoull(chosen, NULL, 10) : 0;
    return seed << 16 | crc16_update(0, (const uint8_t *)name, strlen(name));
}

static void assert_all_whole(const struct trial *trial, bool allows_repair) {
    if (trial->tape->file_count != trial->original_count)
        fail_msg("%zu files came back, not %zu", trial->tape->file_count, trial->original_count);
    for (size_t i = 0; i < trial->original_count; i++) {
        const struct recovered_file *file = &trial->tape->files[i];
        if (!judge_is_whole(file, &trial->originals[i]))
            fail_msg("file %zu did not come back whole", i + 1);
        if (!allows_repair && file->status != RECOVERED_OK)
            fail_msg("file %zu should have needed no repair", i + 1);
    }
}

static bool is_known_failure(const struct run *run) {
    const struct recovered_tape *tape = run->trial->tape;
    return (run->scenario->falls_short_in >> run->format & 1) != 0 && tape->file_count == 1 &&
           tape->files[0].status == RECOVERED_DAMAGED;
}

static void assert_outcome(const struct run *run) {
    const struct trial *trial = run->trial;
    const struct scenario *scenario = run->scenario;
    const struct recovered_tape *tape = trial->tape;
    size_t trusted = 0;
    for (size_t i = 0; i < tape->file_count; i++) {
        const char *lie = trial_find_lie(trial, &tape->files[i]);
        if (lie != NULL)
            fail_msg("a LIE in file %zu: %s", i + 1, lie);
        trusted += judge_trusted_bytes(&tape->files[i]);
    }
    size_t wanted = (size_t)(scenario->trusted_share * (double)trial->originals[0].size);
    enum outcome outcome = scenario->outcome;
    if (is_known_failure(run)) {
        print_message("KNOWN FAILURE: %s is damaged, with %zu of %zu bytes trusted\n", run->name,
                      trusted, trial->originals[0].size);
        outcome = OUTCOME_PART;
    }
    if (outcome == OUTCOME_WHOLE || outcome == OUTCOME_OK)
        assert_all_whole(trial, outcome == OUTCOME_WHOLE);
    else if (outcome == OUTCOME_PART && (tape->file_count == 0 || trusted < wanted))
        fail_msg("%zu files with %zu trusted bytes; wanted %zu", tape->file_count, trusted, wanted);
    else if (outcome == OUTCOME_NOTHING && tape->file_count > 0)
        fail_msg("a file was found where there is none");
}

static void run_scenario(void **state) {
    struct run *run = *state;
    const struct scenario *scenario = run->scenario;
    struct trial *trial = run->trial = trial_new(seed_of(run->name));
    size_t usual_size = (IN_300_BAUD >> run->format & 1) != 0 ? 48 : 160;
    struct original *original =
        trial_save(trial, format_names[run->format],
                   scenario->size != 0 ? scenario->size : usual_size, scenario->content);
    if (scenario->story != NULL)
        scenario->story(trial, &scenario->wear, original);
    else
        trial_record(trial, wear_capture(&scenario->wear, original, &trial->random));
    trial_decode(trial);
    assert_outcome(run);
    if (scenario->check != NULL)
        scenario->check(trial);
    run->has_passed = true;
}

static void print_catalogue(const struct run *run) {
    const struct recovered_tape *tape = run->trial->tape;
    const struct original *original = &run->trial->originals[0];
    print_error("%s: saved %zu bytes at %04X; got", run->name, original->size, original->start);
    for (size_t i = 0; tape != NULL && i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        print_error(" [%s %s, %zu at %04X, %zu trusted]", recovered_status_name(file->status),
                    file->format->name, file->record.size, file->record.start,
                    judge_trusted_bytes(file));
    }
    print_error("%s\n", tape == NULL || tape->file_count == 0 ? " nothing" : "");
}

static int end_run(void **state) {
    const struct run *run = *state;
    const char *folder = getenv("MICROTAN_KEEP_FAILURES");
    if (!run->has_passed) {
        print_catalogue(run);
        if (folder != NULL)
            trial_keep(run->trial, support_format("%s/%s", folder, run->name));
    }
    trial_free(run->trial);
    return 0;
}

static bool is_chosen(const struct scenario *scenario, size_t row, size_t format,
                      bool has_pattern) {
    const size_t stride = IS_SANITIZED ? 5 : 1;
    return (scenario->formats == 0 || (scenario->formats >> format & 1) != 0) &&
           (has_pattern || (row + format) % stride == 0);
}

int scenario_main(const struct scenario *scenarios, size_t count, int argc, char **argv) {
    struct run *runs = calloc(count * ARRAY_COUNT(format_names), sizeof *runs);
    struct CMUnitTest *tests = calloc(count * ARRAY_COUNT(format_names), sizeof *tests);
    if (runs == NULL || tests == NULL)
        abort();
    size_t used = 0;
    for (const struct scenario *scenario = scenarios; scenario < scenarios + count; scenario++) {
        for (size_t format = 0; format < ARRAY_COUNT(format_names); format++) {
            if (is_chosen(scenario, (size_t)(scenario - scenarios), format, argc > 1)) {
                const char *name = support_format("%s.%s", scenario->name, format_names[format]);
                runs[used] = (struct run){scenario, format, name};
                tests[used] = (struct CMUnitTest){name, run_scenario, NULL, end_run, &runs[used]};
                used++;
            }
        }
    }
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failures = _cmocka_run_group_tests(argv[0], tests, used, NULL, NULL);
    free(runs);
    free(tests);
    return failures != 0;
}

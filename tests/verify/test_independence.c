/* The verdict is the machine's: here the decoder's reading is taken away, or falsified. */
#include "tests/verify/tapes.h"

#include <stdio.h>
#include <string.h>

#include "libtape/base/array.h"
#include "libtape/formats/turbo/turbo.h"

enum { START = 0x04F8, SIZE = 40, LONG_SIZE = 600 };

static uint8_t data[LONG_SIZE];
static struct program program;
static struct recovered_tape reading;

static int make_data(void **state) {
    (void)state;
    support_random_fill(&(struct support_random){1}, data, sizeof data);
    return 0;
}

static void add(struct pulses *pulses, const struct format *format, size_t size, enum fault fault) {
    tapes_add(pulses,
              &(struct tape_design){format, tapes_record(format, START, data, size), fault, 30});
}

/* A request in which the decoder found only the first `files` files. */
static struct verify_request deafened(struct pulses *pulses, const char *firmware, size_t files) {
    struct verify_request request = tapes_request(tapes_save(pulses), firmware);
    reading = (struct recovered_tape){.files = request.tape->files,
                                      .file_count = files,
                                      .recordings = request.tape->recordings,
                                      .recording_count = 1};
    request.tape = &reading;
    return request;
}

static void expect(struct verify_request *request, size_t size) {
    program = (struct program){0};
    program_put(&program, START, data, size);
    request->expected = &program;
    request->expected_count = 1;
}

static void assert_found_unaided(const char *firmware) {
    const struct format *const formats[] = {&format_xbug_cuts, &format_loadc0, &format_xbug_fast};
    const size_t sizes[] = {SIZE, LONG_SIZE, SIZE};
    struct pulses pulses = {0};
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++)
        add(&pulses, formats[i], sizes[i], FAULT_NONE);
    struct verify_request request = deafened(&pulses, firmware, 0);
    expect(&request, LONG_SIZE);
    struct verdict *verdict = tapes_judge(&request);
    assert_true(verdict_loaded(verdict));
    assert_int_equal(verdict->count, ARRAY_COUNT(formats));
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        assert_ptr_equal(verdict->findings[i].plan.cue.format, formats[i]);
        assert_int_equal(verdict->findings[i].outcome.first, START);
        assert_int_equal(verdict->findings[i].outcome.size, sizes[i]);
    }
    verdict_free(verdict);
}

static void the_machine_finds_records_unaided(void **state) {
    (void)state;
    assert_found_unaided(FIRMWARE_BUILT_IN);
}

static void so_does_the_original_loadc0(void **state) {
    (void)state;
    assert_found_unaided(tapes_original_loadc0());
}

static void so_does_the_real_xbug(void **state) {
    (void)state;
    assert_found_unaided(tapes_real_roms());
}

static void a_bad_record_that_the_decoder_missed_fails_the_tape(void **state) {
    (void)state;
    const struct format *const formats[] = {&format_xbug_cuts, &format_loadc0, &format_xbug_fast};
    for (size_t i = 0; i < 2 * ARRAY_COUNT(formats); i++) {
        struct pulses pulses = {0};
        add(&pulses, &format_xbug_fast, SIZE, FAULT_NONE);
        add(&pulses, formats[i / 2], SIZE, i % 2 ? FAULT_CUT : FAULT_TWO_BITS);
        const struct verify_request request = deafened(&pulses, FIRMWARE_BUILT_IN, 1);
        struct verdict *verdict = tapes_judge(&request);
        assert_false(verdict_loaded(verdict));
        assert_int_equal(verdict->count, 2);
        assert_ptr_equal(verdict->findings[1].plan.cue.format, formats[i / 2]);
        assert_int_equal(verdict->findings[1].outcome.kind,
                         i % 2 ? OUTCOME_UNFINISHED : OUTCOME_REFUSED);
        verdict_free(verdict);
    }
}

static void noise_after_a_tone_is_no_record(void **state) {
    (void)state;
    struct support_random random = {2};
    struct pulses pulses = {0};
    add(&pulses, &format_xbug_fast, SIZE, FAULT_NONE);
    for (int burst = 0; burst < 4; burst++) {
        pulses_add_tone(&pulses, format_loadc0.frame.short_seconds, 1.5);
        for (int i = 0; i < 3000; i++)
            pulses_add(&pulses, (100 + support_random_below(&random, 400)) / 1e6, 1);
    }
    const struct verify_request request = deafened(&pulses, FIRMWARE_BUILT_IN, 1);
    struct verdict *verdict = tapes_judge(&request);
    assert_true(verdict_loaded(verdict));
    assert_int_equal(verdict->count, 1);
    verdict_free(verdict);
}

static void a_turbo_tape_is_followed_unaided_and_needs_its_program(void **state) {
    (void)state;
    for (int round = 0; round < 3; round++) {
        const bool is_packed = round == 1;
        const bool is_cut = round == 2;
        program = (struct program){.has_entry = true, .entry = START};
        for (uint32_t copy = 0; copy < (is_packed ? 100 : 1); copy++)
            program_put(&program, START + copy * SIZE, data, SIZE);
        struct turbo_options options = {&format_xbug_fast, {"TEST  .A", 8}, {.leader_seconds = 2}};
        struct pulses pulses = {0};
        assert_true(turbo_write(&program, &options, &pulses, NULL));
        while (is_cut && pulses_seconds(&pulses) > 5)
            pulses.count -= 100;
        struct verify_request request = deafened(&pulses, FIRMWARE_BUILT_IN, 0);
        request.expected = &program;
        request.expected_count = is_cut ? 0 : 1;
        struct verdict *verdict = tapes_judge(&request);
        assert_int_equal(verdict->count, 1);
        assert_ptr_equal(verdict->findings[0].outcome.second_stage, &format_turbo);
        assert_int_equal(verdict_loaded(verdict), !is_cut);
        verdict_free(verdict);
    }
}

static void assert_says(const struct verify_request *request, bool loads, const char *words) {
    struct verdict *verdict = tapes_judge(request);
    struct bytes text = {0};
    verdict_write(verdict, &text);
    assert_int_equal(verdict->count, 1);
    assert_int_equal(verdict_loaded(verdict), loads);
    assert_contains((const char *)text.data, words);
    bytes_free(&text);
    verdict_free(verdict);
}

static void signal_that_the_decoder_left_unread_fails_unless_it_loads(void **state) {
    (void)state;
    struct pulses pulses = {0};
    add(&pulses, &format_xbug_fast, SIZE, FAULT_NONE);
    pulses_add_silence(&pulses, 3);
    const struct verify_request request = deafened(&pulses, FIRMWARE_BUILT_IN, 0);
    struct unread_span spans[] = {{.place.seconds = 2, .end_seconds = 2.5F},
                                  {.place.seconds = 4, .end_seconds = 5}};
    reading.unread = spans;
    reading.unread_count = 1;
    assert_says(&request, true, "04F8-051F  loaded");

    reading.unread_count = 2;
    struct verdict *verdict = tapes_judge(&request);
    assert_false(verdict_loaded(verdict));
    assert_int_equal(verdict->count, 2);
    assert_int_equal(verdict->findings[1].outcome.kind, OUTCOME_UNREAD);
    verdict_free(verdict);
}

static void a_disagreement_is_told_and_blamed_on_neither(void **state) {
    (void)state;
    struct pulses pulses = {0};
    add(&pulses, &format_xbug_fast, SIZE, FAULT_NONE);
    struct verify_request request = deafened(&pulses, FIRMWARE_BUILT_IN, 1);
    struct recovered_file file = reading.files[0];
    uint8_t misread[SIZE];
    memcpy(misread, data, SIZE);
    misread[8] ^= 0x11;
    file.record.data = misread;
    reading.files = &file;
    char words[80];
    snprintf(words, sizeof words, "at 0500 the machine read %02X, and the decoder %02X", data[8],
             misread[8]);

    assert_says(&request, false, words);
    file.status = RECOVERED_REPAIRED;
    assert_says(&request, true, words);
    file.status = RECOVERED_OK;
    expect(&request, SIZE);
    assert_says(&request, true, words);

    file.status = RECOVERED_DAMAGED;
    file.record.name.bytes[0] = 'X';
    assert_says(&request, true, "TEST  .A  04F8-051F  loaded");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_machine_finds_records_unaided),
        cmocka_unit_test(so_does_the_original_loadc0),
        cmocka_unit_test(so_does_the_real_xbug),
        cmocka_unit_test(a_bad_record_that_the_decoder_missed_fails_the_tape),
        cmocka_unit_test(noise_after_a_tone_is_no_record),
        cmocka_unit_test(a_turbo_tape_is_followed_unaided_and_needs_its_program),
        cmocka_unit_test(signal_that_the_decoder_left_unread_fails_unless_it_loads),
        cmocka_unit_test(a_disagreement_is_told_and_blamed_on_neither),
    };
    return cmocka_run_group_tests(tests, make_data, NULL);
}

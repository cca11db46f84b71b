/* The demodulator, through the hook by which the decoder drives it. */
#include "libtape/base/array.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/code.h"
#include "tests/turbo/tapes.h"

#include <stdlib.h>
#include <string.h>

struct hearing {
    const struct program *truth;
    size_t records, trusted, doubted, doubted_but_right;
    struct heard_record last; /* less its pointers */
};

/* No test may end with a trusted byte that is wrong. */
static bool tally(void *context, const struct heard_record *heard) {
    struct hearing *hearing = context;
    hearing->records++;
    hearing->last = *heard;
    for (size_t i = 0; i < heard->record.size; i++) {
        uint16_t address = (uint16_t)(heard->record.start + i);
        assert_true(program_has(hearing->truth, address));
        bool is_right = heard->record.data[i] == hearing->truth->memory[address];
        assert_true(is_right || !heard->trusted[i]);
        hearing->trusted += heard->trusted[i];
        hearing->doubted += !heard->trusted[i];
        hearing->doubted_but_right += !heard->trusted[i] && is_right;
    }
    return true;
}

/* Feeds the sound in uneven pieces, and frees it. */
static struct hearing hear(struct sound sound, const struct program *truth) {
    const struct listener *listener = format_turbo.listener;
    struct hearing hearing = {.truth = truth};
    void *state = listener->open(sound.rate, tally, &hearing);
    assert_non_null(state);
    struct support_random random = {1};
    for (size_t done = 0, count; done < sound.count; done += count) {
        count = support_random_below(&random, 5000);
        count = count < sound.count - done ? count : sound.count - done;
        assert_true(listener->feed(state, sound.samples + done, count));
    }
    assert_true(listener->close(state));
    free(sound.samples);
    return hearing;
}

static struct hearing assert_heard_whole(struct sound sound, const struct program *program) {
    struct hearing hearing = hear(sound, program);
    assert_int_equal(hearing.records, program_segment_count(program));
    assert_int_equal(hearing.trusted, program_size(program));
    return hearing;
}

static int make_program(void **state) {
    *state = program_of_noise(0x0400, 1024, 1);
    return 0;
}

static int free_program(void **state) {
    free(*state);
    return 0;
}

static void test_reports_what_and_when(void **state) {
    struct program *program = *state;
    program->has_entry = true;
    program->entry = 0x0456;
    struct heard_record heard = assert_heard_whole(turbo_sound(program, 44100), program).last;
    assert_true(heard.has_exec);
    assert_int_equal(heard.record.exec, 0x0456);
    assert_near(heard.speed, 1, 0.005);
    assert_near(heard.start_seconds, PAUSE_START + 0.15, 0.2);
    assert_near(heard.end_seconds, PAUSE_END + 1.44, 0.05);
}

static void test_reads_every_rate(void **state) {
    static const uint32_t rates[] = {TURBO_LOWEST_RATE, 22050, 48000, 64000, 96000, 192000};
    for (size_t i = 0; i < ARRAY_COUNT(rates); i++)
        assert_heard_whole(turbo_sound(*state, rates[i]), *state);
}

static void test_reads_either_polarity_at_any_speed(void **state) {
    static const double speeds[] = {0.7, 0.85, 0.97, 1.03, 1.2, 1.45};
    for (size_t i = 0; i < ARRAY_COUNT(speeds); i++) {
        struct sound sound = turbo_sound(*state, 44100);
        sound_scale(&sound, 0, 100, i % 2 ? -1 : 0.001);
        sound_add_hiss(&sound, 20, i);
        sound.rate *= speeds[i];
        assert_near(assert_heard_whole(sound, *state).last.speed, speeds[i], 0.01);
    }
}

static void test_reads_through_hiss(void **state) {
    struct sound sound = turbo_sound(*state, 44100);
    sound_add_hiss(&sound, 14, 1);
    assert_heard_whole(sound, *state);
}

static void test_reads_through_clicks(void **state) {
    struct sound sound = turbo_sound(*state, 44100);
    for (int click = 0; click < 20; click++)
        sound.samples[(size_t)((PAUSE_END + 0.07 * click) * sound.rate)] += click % 2 ? 8 : -8;
    assert_heard_whole(sound, *state);
}

static void test_reads_a_dull_or_a_thin_tape(void **state) {
    struct sound dull = turbo_sound(*state, 44100), thin = turbo_sound(*state, 44100);
    sound_low_pass(&dull, 3000);
    sound_add_hiss(&dull, 28, 2);
    assert_heard_whole(dull, *state);
    sound_high_pass(&thin, 3000);
    sound_add_hiss(&thin, 22, 3);
    assert_heard_whole(thin, *state);
}

static void test_reads_through_wow_hum_and_a_fade(void **state) {
    struct sound sound = turbo_sound(*state, 44100);
    sound_wow(&sound, 0.04, 0.7);
    sound_wow(&sound, 0.008, 12);
    sound_scale(&sound, PAUSE_END + 0.5, 0.3, 0.5);
    sound_add_hiss(&sound, 25, 4);
    sound_add_hum(&sound, 4);
    assert_heard_whole(sound, *state);
}

static void test_either_copy_of_the_index_will_do(void **state) {
    for (int lost = 0; lost < 2; lost++) {
        struct sound sound = turbo_sound(*state, 44100);
        sound_scale(&sound, PAUSE_START + 2 * lost, 1.8, 0);
        assert_heard_whole(sound, *state);
    }
}

static void test_a_dropout_costs_one_page(void **state) {
    for (int page = 0; page < 4; page++) {
        struct sound sound = turbo_sound(*state, 44100);
        sound_scale(&sound, PAUSE_END + 0.23 + 0.35 * page, 0.03, 0);
        sound_add_hiss(&sound, 25, 5);
        struct hearing hearing = hear(sound, *state);
        assert_int_equal(hearing.doubted, 256);
        assert_in_range(hearing.doubted_but_right, 64, 255);
    }
}

static void test_a_cut_tape_does_not_hide_the_next(void **state) {
    struct program *program = *state;
    add_noise(program, 0x0800, 6000, 2);
    struct sound sound = turbo_sound(program, 44100);
    sound.count = (size_t)((PAUSE_END + 0.9) * sound.rate);
    program_crop(program, 0x0400, 0x1000);
    struct sound next = turbo_sound(program, 44100);
    sound_scale(&next, 0, 100, -1);
    sound_append(&sound, next);
    add_noise(program, 0x0800, 6000, 2);
    struct hearing hearing = hear(sound, program);
    assert_int_equal(hearing.records, 2);
    assert_int_equal(hearing.trusted, 512 + 0x0C01);
}

static void test_a_program_may_hold_the_beacon_and_the_pilot(void **state) {
    struct program *program = *state;
    add_noise(program, 0x0800, 6000, 2);
    memset(program->memory + 0x0400, CODE_PILOT, 256);
    memset(program->memory + 0x0800, CODE_BEACON, 600);
    assert_heard_whole(turbo_sound(program, 44100), program);
}

static void test_reads_packed_and_tiny_segments(void **state) {
    struct program *program = *state;
    add_text(program, 0x1000, 3000, 1);
    add_text(program, 0x2000, 2000, 2);
    add_noise(program, 0x0050, 1, 3);
    add_noise(program, 0xFFFE, 2, 4);
    assert_heard_whole(turbo_sound(program, 44100), program);
}

static void test_reads_the_most_segments(void **state) {
    struct program *program = *state;
    for (unsigned i = 1; i < TURBO_MOST_SEGMENTS; i++)
        add_noise(program, (uint16_t)(0x1000 + 8 * i), 1 + i % 5U, i);
    assert_heard_whole(turbo_sound(program, TURBO_LOWEST_RATE), program);
}

static void test_a_packed_segment_is_trusted_as_far_as_its_damage(void **state) {
    struct program *program = *state;
    add_text(program, 0x0400, 7000, 1);
    struct sound sound = turbo_sound(program, 44100);
    sound_scale(&sound, PAUSE_END + 1.3, 0.02, 0);
    assert_in_range(hear(sound, program).trusted, 500, 6000);
}

static void test_never_trusts_a_wrong_byte_near_the_noise_limit(void **state) {
    size_t trusted = 0, doubted = 0;
    for (int snr = 4; snr < 13; snr++) {
        struct sound sound = turbo_sound(*state, 22050);
        sound_add_hiss(&sound, snr, (uint64_t)snr);
        struct hearing hearing = hear(sound, *state);
        trusted += hearing.trusted;
        doubted += hearing.doubted;
    }
    assert_true(trusted > 0 && doubted > 0);
}

static void test_hears_nothing_on_other_tapes(void **state) {
    const struct program *program = *state;
    struct record record = {.start = 0x0400, .data = program->memory + 0x0400, .size = 100};
    struct pulses pulses = {0};
    assert_true(format_write(&format_loadc0, &record, NULL, &pulses, NULL));
    assert_true(format_write(&format_xbug_fast, &record, NULL, &pulses, NULL));
    pulses_add_silence(&pulses, 1);
    assert_int_equal(hear(sound_of_pulses(&pulses, 8000), program).records, 0);
    assert_int_equal(hear(sound_of_pulses(&pulses, 44100), program).records, 0);
    pulses_free(&pulses);
}

#define WITH_PROGRAM(test) cmocka_unit_test_setup_teardown(test, make_program, free_program)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_PROGRAM(test_reports_what_and_when),
        WITH_PROGRAM(test_reads_every_rate),
        WITH_PROGRAM(test_reads_either_polarity_at_any_speed),
        WITH_PROGRAM(test_reads_through_hiss),
        WITH_PROGRAM(test_reads_through_clicks),
        WITH_PROGRAM(test_reads_a_dull_or_a_thin_tape),
        WITH_PROGRAM(test_reads_through_wow_hum_and_a_fade),
        WITH_PROGRAM(test_either_copy_of_the_index_will_do),
        WITH_PROGRAM(test_a_dropout_costs_one_page),
        WITH_PROGRAM(test_a_cut_tape_does_not_hide_the_next),
        WITH_PROGRAM(test_a_program_may_hold_the_beacon_and_the_pilot),
        WITH_PROGRAM(test_reads_packed_and_tiny_segments),
        WITH_PROGRAM(test_reads_the_most_segments),
        WITH_PROGRAM(test_a_packed_segment_is_trusted_as_far_as_its_damage),
        WITH_PROGRAM(test_never_trusts_a_wrong_byte_near_the_noise_limit),
        WITH_PROGRAM(test_hears_nothing_on_other_tapes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

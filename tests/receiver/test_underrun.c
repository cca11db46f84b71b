/* What a recorder inserted is cut out exactly, and nothing else is. */
#include "libtape/dsp/underrun.h"

#include "tests/support/support.h"

#include <math.h>
#include <string.h>

enum { BLOCK = 500, COUNT = 120 * BLOCK, AT = 40001, ROOM = 2 * COUNT };

static float tape[COUNT], recorded[ROOM], heard[ROOM];

/* A tone of 44.1 samples a cycle, so that with no hiss it repeats every 441. */
static void make_tape(double hiss) {
    struct support_random random = {1};
    for (int i = 0; i < COUNT; i++) {
        double tone = sin(2 * M_PI * (i % 441) / 44.1 + 1);
        tape[i] = (float)(rint(8000 * (tone + hiss * support_random_gaussian(&random))) / 32768);
    }
    memcpy(recorded, tape, sizeof tape);
}

/* Inserts `length` samples, which repeat those `lag` before; or zeros, if that is 0. */
static int insert(int length, int lag) {
    for (int i = AT; i < AT + length; i++)
        recorded[i] = lag > 0 ? recorded[i - lag] : 0;
    memcpy(recorded + AT + length, tape + AT, (COUNT - AT) * sizeof *tape);
    return COUNT + length;
}

static int pull_all(struct underrun_filter *filter, int count) {
    for (const float *block; (block = underrun_pull(filter, BLOCK)) != NULL; count += BLOCK)
        memcpy(heard + count, block, BLOCK * sizeof *block);
    return count;
}

/* Fills `heard`, and returns how many samples were removed. */
static int run_filter(int count) {
    static struct underrun_filter filter;
    memset(&filter, 0, sizeof filter);
    int given = 0;
    for (int i = 0; i < count; i += BLOCK) {
        underrun_push(&filter, recorded + i, count - i < BLOCK ? count - i : BLOCK);
        given = pull_all(&filter, given);
    }
    underrun_flush(&filter, BLOCK);
    assert_in_range(pull_all(&filter, given) - (count - filter.removed), 0, BLOCK - 1);
    return filter.removed;
}

static void assert_restored(int length, int lag) {
    make_tape(0.02);
    assert_int_equal(run_filter(insert(length, lag)), length);
    assert_memory_equal(heard, tape, sizeof tape);
}

static void assert_untouched(int count) {
    assert_int_equal(run_filter(count), 0);
    assert_memory_equal(heard, recorded, (size_t)count * sizeof *heard);
}

static void inserted_zeros_are_cut_out(void **state) {
    (void)state;
    assert_restored(64, 0);
    assert_restored(882, 0);
    assert_restored(1024, 0);
    assert_restored(4096, 0);
}

static void repeated_buffers_are_cut_out(void **state) {
    (void)state;
    assert_restored(64, 64);
    assert_restored(3 * 480, 480);
    assert_restored(4096, 4096);
}

static void zeros_in_place_of_sound_keep_their_time(void **state) {
    (void)state;
    static const size_t lengths[] = {512, 970}; /* a buffer, and a whole number of cycles */
    for (size_t i = 0; i < 2; i++) {
        make_tape(0.02);
        memset(recorded + AT, 0, lengths[i] * sizeof *recorded);
        assert_untouched(COUNT);
    }
}

static void a_long_silence_stays(void **state) {
    (void)state;
    make_tape(0.02);
    assert_untouched(insert(2 * UNDERRUN_LONGEST, 0));
}

static void synthetic_sound_may_repeat(void **state) {
    (void)state;
    make_tape(0);
    assert_untouched(insert(512, 512));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inserted_zeros_are_cut_out),
        cmocka_unit_test(repeated_buffers_are_cut_out),
        cmocka_unit_test(zeros_in_place_of_sound_keep_their_time),
        cmocka_unit_test(a_long_silence_stays),
        cmocka_unit_test(synthetic_sound_may_repeat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

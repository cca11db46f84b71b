/* Joins and clicks that leave a wrong frame looking clean, given to the recovery stages as frames.
 * In sound they are one in hundreds. */
#include "libtape/demod/segment.h"
#include "libtape/recover/block.h"
#include "libtape/recover/gaps.h"
#include "tests/receiver/trial.h"

#include <string.h>

enum { SIZE = 40, MOST_FRAMES = SIZE + 32 };

struct tape {
    struct original original;
    struct timed_frame frames[MOST_FRAMES];
    size_t count;
    struct timed_frame *data;
};

static void hear_as(struct timed_frame *frame, uint8_t value) {
    frame->slot.byte = soft_byte_of(value, 0);
}

/* An `xbug-fast` file as it is heard from a perfect tape. */
static void write_tape(struct tape *tape) {
    const struct format *format = &tape->original.format;
    struct record record = original_record(&tape->original);
    struct bytes block = {0};
    tape->data = tape->frames + format_block_bytes(format, &record, 0, &block);
    tape->count = block.size;
    for (size_t i = 0; i < block.size; i++) {
        int chips = frame_chips(&format->frame, frame_payload(&format->frame, block.data[i]));
        tape->frames[i] = (struct timed_frame){.slot.flags = SLOT_HEARD | SLOT_CLEAR,
                                               .chips = (float)chips,
                                               .seconds = (float)(chips / CHIP_RATE_NOMINAL),
                                               .signal = 1,
                                               .noise = 1e-3F,
                                               .is_sound = true};
        hear_as(&tape->frames[i], block.data[i]);
    }
    tape->frames[0].slot.flags |= SLOT_AFTER_LEADER;
    tape->data->gap_chips = tape->data->tone_chips = (float)format->layout.pause_shorts;
    bytes_free(&block);
}

static void save(struct tape *tape) {
    original_make(&tape->original, "xbug-fast", SIZE, CONTENT_TEXT, &(struct support_random){1});
}

/* Leaves a gap in place of `count` frames. */
static void cut(struct tape *tape, struct timed_frame *first, size_t count, float gap, float tone) {
    tape->count -= count;
    memmove(first, first + count, (size_t)(tape->frames + tape->count - first) * sizeof *first);
    first->gap_chips = gap;
    first->tone_chips = tone;
}

/* Returns how many bytes are trusted, all of which must be right. */
static size_t count_trusted(struct tape *tape) {
    tape->frames[tape->count - 1].slot.flags |= SLOT_BEFORE_TONE;
    struct frame_run run = {.format = &tape->original.format};
    struct block block;
    assert_true(gaps_lay_out(tape->frames, tape->count, &run));
    assert_true(block_read(&run, &block));
    assert_int_equal(block.header.data_size, SIZE);
    size_t trusted = 0;
    for (size_t i = 0; i < SIZE; i++) {
        if (block.status != RECOVERED_DAMAGED ||
            block.bytes[i].error_probability <= LISTED_ERROR_PROBABILITY) {
            assert_int_equal(block.data[i], tape->original.data[i]);
            trusted++;
        }
    }
    block_free(&block);
    frame_run_free(&run);
    return trusted;
}

static void a_dropout_of_one_frame_is_repaired(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    write_tape(&tape);
    cut(&tape, tape.data + 11, 1, 31, 0);
    assert_int_equal(count_trusted(&tape), SIZE);
}

/* The gap has the time for two frames, and the length says that it holds one. */
static void silence_inside_a_frame_is_repaired(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    write_tape(&tape);
    cut(&tape, tape.data + 11, 1, 46, 0);
    assert_int_equal(count_trusted(&tape), SIZE);
}

/* The same gap, where it does hold what a cut left of two frames. */
static void a_long_cut_is_not_taken_for_silence(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    write_tape(&tape);
    cut(&tape, tape.data + 11, 2, 46, 0);
    assert_int_equal(count_trusted(&tape), SIZE - 4);
}

/* A cut across two frames leaves one that is clean but wrong, and then a frame's length of ones.
 * The sum must not be spent on that gap. */
static void a_gap_that_is_mostly_tone_is_no_dropout(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    memcpy(tape.original.data + 10, (uint8_t[]){0x0E, 0xF7}, 2);
    write_tape(&tape);
    hear_as(tape.data + 10, 0x06);
    cut(&tape, tape.data + 11, 1, 28, 25);
    assert_int_equal(count_trusted(&tape), SIZE - 3);
}

/* The block is three frames short, but only two of them belong in the cut. */
static void a_lost_copy_of_the_sum_does_not_stretch_a_cut(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    write_tape(&tape);
    cut(&tape, tape.data + 11, 2, 13, 9);
    tape.count--;
    assert_int_equal(count_trusted(&tape), SIZE - 4);
}

/* Two whole frames are cut out without trace. Much later, a frame is a chip late. */
static void a_slight_gap_does_not_place_an_unseen_cut(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    write_tape(&tape);
    cut(&tape, tape.data + 11, 2, 0, 0);
    tape.data[30].gap_chips = 1;
    assert_int_equal(count_trusted(&tape), 0);
}

/* One click spoils a frame that is right, and another changes one that looks only a little noisy.
 */
static void the_sum_is_not_spent_on_the_louder_of_two_clicks(void **state) {
    (void)state;
    static struct tape tape;
    save(&tape);
    tape.original.data[30] = 0x49;
    write_tape(&tape);
    tape.data[10].noise = 0.7F;
    tape.data[10].is_sound = false;
    tape.data[30].noise = 0.03F;
    hear_as(tape.data + 30, 0x45);
    assert_int_equal(count_trusted(&tape), SIZE - 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dropout_of_one_frame_is_repaired),
        cmocka_unit_test(silence_inside_a_frame_is_repaired),
        cmocka_unit_test(a_long_cut_is_not_taken_for_silence),
        cmocka_unit_test(a_gap_that_is_mostly_tone_is_no_dropout),
        cmocka_unit_test(a_lost_copy_of_the_sum_does_not_stretch_a_cut),
        cmocka_unit_test(a_slight_gap_does_not_place_an_unseen_cut),
        cmocka_unit_test(the_sum_is_not_spent_on_the_louder_of_two_clicks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

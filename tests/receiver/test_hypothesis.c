/* How a reading of a window is scored, and so which clock is chosen for it. */
#include "libtape/demod/hypothesis.h"
#include "libtape/formats/registry.h"
#include "tests/support/support.h"

enum { BLOCK_FRAMES = 20, CLOSING_TONE_PIECES = 6, HISS_CHIPS = 600 };

static void add(struct segments *segments, int hole, int chips, bool is_frame) {
    const int start = hole + (segments->count > 0 ? segments->items[segments->count - 1].end : 0);
    segments->items[segments->count++] = (struct segment){start,
                                                          start + chips,
                                                          .is_frame = is_frame,
                                                          .is_sound = true,
                                                          .byte = soft_byte_of(0x55, 0),
                                                          .signal = 1,
                                                          .noise = 0.1F};
    segments->end_chip = start + chips + HISS_CHIPS;
}

/* Of a block, its closing tone, and then so many frames, each alone in the hiss. */
static float unsure_with(const char *name, int tone_pieces, int later_frames) {
    static struct hypothesis reading;
    struct format format;
    assert_true(registry_find(name, &format, NULL));
    const int chips = frame_shortest_chips(&format.frame);
    reading.segments.count = 0;
    for (int i = 0; i < BLOCK_FRAMES; i++)
        add(&reading.segments, 0, chips, true);
    for (int i = 0; i < tone_pieces; i++)
        add(&reading.segments, 0, TONE_PIECE_CHIPS, false);
    for (int i = 0; i < later_frames; i++)
        add(&reading.segments, HISS_CHIPS, chips, true);
    hypothesis_assess(&reading, &format, &format.frame);
    assert_true(reading.sure >= BLOCK_FRAMES);
    return reading.unsure;
}

static void a_stray_frame_after_a_block_is_no_loss(void **state) {
    (void)state;
    assert_true(unsure_with("loadc0", CLOSING_TONE_PIECES, 1) == 0);
}

static void holes_count_where_the_data_may_go_on(void **state) {
    (void)state;
    assert_true(unsure_with("loadc0", 0, 1) >= 1);
    assert_true(unsure_with("loadc0", CLOSING_TONE_PIECES, 3) >= 3);
    assert_true(unsure_with("raw-300-8N2", CLOSING_TONE_PIECES, 1) >= 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stray_frame_after_a_block_is_no_loss),
        cmocka_unit_test(holes_count_where_the_data_may_go_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

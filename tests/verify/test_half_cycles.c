/* The encoder's half-cycles beside those that the machine's own routines write. */
#include "tests/verify/tapes.h"

#include <math.h>
#include <string.h>

#include "libtape/audio/recording.h"
#include "tools/jobs/verify/dump.h"

/* One letter for each half-cycle: S and L for exactly 158 and 314 clocks, and ? for any other. */
static struct bytes spell(const struct pulses *pulses, int *first_long_level) {
    struct bytes letters = {0};
    *first_long_level = 0;
    for (size_t i = 0; i < pulses->count; i++) {
        const struct pulse_run *run = &pulses->runs[i];
        const double clocks = run->seconds * MICROTAN_CLOCK_HZ;
        const bool is_long = fabs(clocks - 314) < 1e-6;
        if (is_long && *first_long_level == 0)
            *first_long_level = run->level > 0 ? 1 : -1;
        bytes_fill(&letters, is_long ? 'L' : fabs(clocks - 158) < 1e-6 ? 'S' : '?', run->count);
    }
    return letters;
}

/* The half-cycles from the first long one to the last. */
struct stretch {
    size_t first, count;
};

static struct stretch find_record(const struct bytes *letters) {
    struct stretch stretch = {0};
    for (size_t i = 0; i < letters->size; i++) {
        if (letters->data[i] != 'L')
            continue;
        if (stretch.count == 0)
            stretch.first = i;
        stretch.count = i + 1 - stretch.first;
    }
    assert_true(stretch.count > 0);
    return stretch;
}

/* Compares that stretch, and the stop bits after it. */
static void assert_same_record(const struct bytes *ours, const struct bytes *theirs,
                               const struct frame *frame) {
    const struct stretch our = find_record(ours);
    const struct stretch their = find_record(theirs);
    assert_int_equal(our.count, their.count);
    /* XBUG turns its output off during the very last half-cycle. */
    const size_t cut_off = frame == &format_loadc0.frame ? 0 : 1;
    const size_t length = our.count + (size_t)frame->stop_bits * frame->bits[1].shorts - cut_off;
    assert_true(their.first + length <= theirs->size);
    assert_memory_equal(ours->data + our.first, theirs->data + their.first, length);
}

static struct bytes spell_encoder(const struct format *format, const struct record *record,
                                  int *first_long_level) {
    struct pulses pulses = {0};
    struct tape_error error;
    assert_succeeds(format_write(format, record, NULL, &pulses, &error), &error);
    struct bytes letters = spell(&pulses, first_long_level);
    pulses_free(&pulses);
    return letters;
}

static void compare_with_dump(const char *firmware_path, const struct format *format,
                              enum routines_kind kind) {
    uint8_t every_byte[256];
    for (size_t i = 0; i < sizeof every_byte; i++)
        every_byte[i] = (uint8_t)i;
    const struct record record = tapes_record(format, 0x04F3, every_byte, sizeof every_byte);

    struct tape_error error;
    struct firmware firmware;
    assert_succeeds(firmware_find(&firmware, firmware_path, &error), &error);
    const struct routines routines =
        routines_choose(&firmware, (struct routines_wanted){.format = format});
    assert_int_equal(routines.kind, kind);
    struct recorder recorder = {0};
    assert_succeeds(dump_record(&routines, &record, 0.2, &recorder, &error), &error);

    int our_level = 0;
    int their_level = 0;
    struct bytes ours = spell_encoder(format, &record, &our_level);
    struct bytes theirs = spell(&recorder.pulses, &their_level);
    assert_same_record(&ours, &theirs, &format->frame);
    if (format == &format_loadc0) {
        assert_int_equal(their_level, 1);
        assert_int_equal(our_level, 1);
    }
    bytes_free(&ours);
    bytes_free(&theirs);
    pulses_free(&recorder.pulses);
}

static void the_original_dumpc0_matches_to_the_clock(void **state) {
    (void)state;
    compare_with_dump(tapes_original_loadc0(), &format_loadc0, ROUTINES_ORIGINAL);
}

static void the_real_xbug_matches_to_the_clock(void **state) {
    (void)state;
    compare_with_dump(tapes_real_roms(), &format_xbug_cuts, ROUTINES_XBUG);
    compare_with_dump(tapes_real_roms(), &format_xbug_fast, ROUTINES_XBUG);
}

static void the_built_in_routines_match_to_the_clock(void **state) {
    (void)state;
    compare_with_dump(FIRMWARE_BUILT_IN, &format_loadc0, ROUTINES_BUILT_IN);
    compare_with_dump(FIRMWARE_BUILT_IN, &format_xbug_cuts, ROUTINES_BUILT_IN);
    compare_with_dump(FIRMWARE_BUILT_IN, &format_xbug_fast, ROUTINES_BUILT_IN);
}

/* Times the zero crossings, with no help from the receiver. */
static struct bytes spell_recording(const char *path) {
    struct tape_error error;
    struct audio_source *source = recording_open(path, &error);
    assert_succeeds(source != NULL, &error);
    assert_true(source && source->channels == 1);

    struct bytes letters = {0};
    float samples[4096];
    bool is_high = false;
    unsigned length = 0;
    for (size_t count = 1; count > 0;) {
        assert_succeeds(audio_source_read(source, samples, 4096, &count, &error), &error);
        for (size_t i = 0; i < count; i++, length++) {
            if ((samples[i] > 0) == is_high)
                continue;
            const double clocks = (double)length * MICROTAN_CLOCK_HZ / source->rate;
            bytes_push(&letters, fabs(clocks - 158) < 50   ? 'S'
                                 : fabs(clocks - 314) < 50 ? 'L'
                                                           : '?');
            is_high = !is_high;
            length = 0;
        }
    }
    audio_source_close(source);
    return letters;
}

static void mames_recordings_match_in_kind_and_order(void **state) {
    (void)state;
    static const struct {
        const char *file;
        const struct format *format;
        const char *name;
        uint16_t start;
    } CASES[] = {
        {"xbug-cuts-ramp", &format_xbug_cuts, "RAMP  .A", 0x0400},
        {"xbug-fast-ramp", &format_xbug_fast, "RAMP  .A", 0x0400},
        {"xbug-fast-7k", &format_xbug_fast, "BIG-7K.A", 0x0400},
        {"basic-cuts", &format_xbug_cuts, "DEMO  .B", 0x0401},
        {"basic-fast", &format_xbug_fast, "DEMO  .B", 0x0401},
        {"loadc0-ramp", &format_loadc0, "", 0x0400},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        const char *stem = support_format("recordings/mame/%s", CASES[i].file);
        struct bytes data = support_read_file(
            support_shared_path(support_format("%s.%04X.bin", stem, CASES[i].start)));
        struct record record = {.start = CASES[i].start, .data = data.data, .size = data.size};
        record.name.length = strlen(CASES[i].name);
        memcpy(record.name.bytes, CASES[i].name, record.name.length);

        int level = 0;
        struct bytes ours = spell_encoder(CASES[i].format, &record, &level);
        struct bytes theirs = spell_recording(support_shared_path(support_format("%s.flac", stem)));
        assert_same_record(&ours, &theirs, &CASES[i].format->frame);
        bytes_free(&data);
        bytes_free(&ours);
        bytes_free(&theirs);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_original_dumpc0_matches_to_the_clock),
        cmocka_unit_test(the_real_xbug_matches_to_the_clock),
        cmocka_unit_test(the_built_in_routines_match_to_the_clock),
        cmocka_unit_test(mames_recordings_match_in_kind_and_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Seeded random programs between the encoder, the decoder and the machine's own routines. */
#include "tests/verify/tapes.h"

#include "tools/jobs/verify/dump.h"

enum { LARGEST = 48 };

static struct record random_record(struct support_random *random, const struct format *format,
                                   uint8_t data[LARGEST]) {
    const size_t size = 1 + support_random_below(random, LARGEST);
    support_random_fill(random, data, size);
    /* Near the end of a page, so that most of them cross into the next. */
    const uint32_t page = 4 + support_random_below(random, 0xB0);
    return tapes_record(format, (uint16_t)(page << 8 | (0xFF - support_random_below(random, 24))),
                        data, size);
}

/* The judge has both decoded the tape and loaded it. */
static void assert_decodes_and_loads(struct pulses *pulses, const char *firmware,
                                     enum routines_kind kind, const struct format *format,
                                     const struct record *record) {
    struct verdict *verdict = tapes_verify(tapes_save(pulses), firmware, record);
    assert_int_equal(verdict->request.tape->file_count, 1);
    const struct recovered_file *file = verdict->request.tape->files;
    assert_string_equal(file->format->name, format->name);
    assert_int_equal(file->status, RECOVERED_OK);
    assert_int_equal(file->record.start, record->start);
    assert_int_equal(file->record.size, record->size);
    assert_memory_equal(file->record.data, record->data, record->size);

    assert_int_equal(verdict_routines(verdict).kind, kind);
    assert_true(verdict_loaded(verdict));
    verdict_free(verdict);
}

static void round_trips(const char *path, enum routines_kind kind, const struct format *format,
                        unsigned count) {
    struct tape_error error;
    struct firmware firmware;
    assert_succeeds(firmware_find(&firmware, path, &error), &error);
    const struct routines routines =
        routines_choose(&firmware, (struct routines_wanted){.format = format});
    const struct tape_timing brief = {.leader_seconds = format->make_name ? 1.5 : 0.5,
                                      .trailer_seconds = 0.1};

    for (unsigned seed = 1; seed <= count; seed++) {
        struct support_random random = {seed};
        uint8_t data[LARGEST];
        const struct record record = random_record(&random, format, data);

        struct pulses encoded = {0};
        assert_succeeds(format_write(format, &record, &brief, &encoded, &error), &error);
        assert_decodes_and_loads(&encoded, path, kind, format, &record);

        struct recorder dumped = {0};
        assert_succeeds(dump_record(&routines, &record, 0.5, &dumped, &error), &error);
        assert_decodes_and_loads(&dumped.pulses, path, kind, format, &record);
    }
}

static void through_the_original_loadc0_and_dumpc0(void **state) {
    (void)state;
    round_trips(tapes_original_loadc0(), ROUTINES_ORIGINAL, &format_loadc0, 12);
}

static void through_the_real_xbug(void **state) {
    (void)state;
    round_trips(tapes_real_roms(), ROUTINES_XBUG, &format_xbug_cuts, 3);
    round_trips(tapes_real_roms(), ROUTINES_XBUG, &format_xbug_fast, 3);
}

static void through_the_built_in_routines(void **state) {
    (void)state;
    round_trips(FIRMWARE_BUILT_IN, ROUTINES_BUILT_IN, &format_loadc0, 3);
    round_trips(FIRMWARE_BUILT_IN, ROUTINES_BUILT_IN, &format_xbug_cuts, 3);
    round_trips(FIRMWARE_BUILT_IN, ROUTINES_BUILT_IN, &format_xbug_fast, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(through_the_original_loadc0_and_dumpc0),
        cmocka_unit_test(through_the_real_xbug),
        cmocka_unit_test(through_the_built_in_routines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

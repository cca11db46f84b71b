/* The built-in loader, dumper and tape commands. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "tests/builtin/tapes.h"
#include "tools/jobs/machine/recorder.h"
#include "tools/jobs/machine/typist.h"

enum { FORMAT_COUNT = 3, LOADER_END = 0x0146, MONITOR_STACK = 0x01F0, LOADC0_HEADER = 4 };

static const struct format *const FORMATS[FORMAT_COUNT] = {&format_loadc0, &format_xbug_cuts,
                                                           &format_xbug_fast};
static const uint8_t DATA[] = {0x00, 0xFF, 0x55, 0xAA, 0x01, 0x80, 0x7F, 0xFE};

enum fault { NO_FAULT, BAD_PARITY, TWO_BAD_BITS, STRAY_LONG_CYCLE };

static struct machine *start_for(const struct format *format) {
    struct machine *machine = rig_start(NULL);
    if (format == &format_loadc0)
        rig_add_cassette_routines(machine, false);
    return machine;
}

static void write_faulty_byte(const struct frame *frame, uint8_t byte, enum fault fault,
                              struct pulses *pulses) {
    struct frame changed = *frame;
    if (fault == BAD_PARITY)
        changed.parity = PARITY_EVEN;
    if (fault == TWO_BAD_BITS)
        byte ^= 0x03;
    if (fault == STRAY_LONG_CYCLE) {
        pulses_add(pulses, frame->long_seconds, 2);
        pulses_add(pulses, frame->short_seconds, 32);
    }
    frame_write(&changed, &byte, 1, pulses);
}

/* Writes DATA with a fault in one byte, counted from the start of the header. */
static void write_faulty_tape(const struct format *format, size_t place, enum fault fault,
                              struct pulses *pulses) {
    const struct record record = tapes_record(DATA, sizeof DATA);
    struct bytes block = {0};
    const size_t header_size = format_block_bytes(format, &record, 0, &block);
    pulses_add_tone(pulses, format->frame.short_seconds, 1.5);
    for (size_t i = 0; i < block.size; i++) {
        if (i == header_size)
            pulses_add(pulses, format->frame.short_seconds, format->layout.pause_shorts);
        write_faulty_byte(&format->frame, block.data[i], i == place ? fault : NO_FAULT, pulses);
    }
    pulses_add_tone(pulses, format->frame.short_seconds, 0.1);
    bytes_free(&block);
}

static struct outcome play_data(struct machine *machine, const struct format *format,
                                const char *command, struct wear wear) {
    const struct record record = tapes_record(DATA, sizeof DATA);
    struct pulses pulses = {0};
    tapes_write(format, &record, &pulses);
    const struct outcome outcome = tapes_play(machine, command, &pulses, wear);
    pulses_free(&pulses);
    return outcome;
}

static void every_format_loads_in_both_polarities(void **state) {
    (void)state;
    for (size_t i = 0; i < 2 * (size_t)FORMAT_COUNT; i++) {
        const struct format *format = FORMATS[i / 2];
        struct machine *machine = start_for(format);
        machine->ram[RIG_PROGRAM + sizeof DATA] = 0xEE;
        rig_mark_stack(machine, LOADER_END); /* over the dumper, which a load must not need */
        const struct outcome outcome = play_data(machine, format, tapes_load_command(format),
                                                 (struct wear){.gain = i % 2 ? -1 : 1});
        assert_true(outcome.came_back);
        assert_string_equal(outcome.said,
                            format == &format_loadc0 ? "|" : "|NAME  .A|NAME  .A  0400|");
        assert_memory_equal(machine->ram + RIG_PROGRAM, DATA, sizeof DATA);
        assert_int_equal(machine->ram[RIG_PROGRAM + sizeof DATA], 0xEE);
        assert_in_range(rig_lowest_stack_address(machine, LOADER_END), MONITOR_STACK, 0x01FF);
    }
}

static void assert_loader_reports_faults(bool original) {
    static const struct {
        size_t place;
        enum fault fault;
        const char *said;
    } cases[] = {
        {0, BAD_PARITY, "|F0000|"},
        {LOADC0_HEADER + 2, BAD_PARITY, "|P0402|"},
        {LOADC0_HEADER + 2, TWO_BAD_BITS, "|C0407|"},
        {LOADC0_HEADER + 5, STRAY_LONG_CYCLE, "|F0405|"},
        {LOADC0_HEADER + sizeof DATA, BAD_PARITY, "|"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct machine *machine = rig_start(NULL);
        rig_add_cassette_routines(machine, original);
        struct pulses pulses = {0};
        write_faulty_tape(&format_loadc0, cases[i].place, cases[i].fault, &pulses);
        const struct outcome outcome = tapes_play(machine, "G50", &pulses, (struct wear){0});
        pulses_free(&pulses);
        assert_string_equal(outcome.said, cases[i].said);
        assert_true(outcome.came_back);
    }
}

static void the_loader_reports_p_f_and_c(void **state) {
    (void)state;
    assert_loader_reports_faults(false);
}

static void loadc0_reports_them_in_the_same_places(void **state) {
    (void)state;
    assert_loader_reports_faults(true);
}

static void fetch_reports_p_f_and_c(void **state) {
    (void)state;
    static const struct {
        size_t place;
        enum fault fault;
        const char *said;
        bool comes_back;
    } cases[] = {
        {2, BAD_PARITY, "|NAME  .A|NA F0000|", false},
        {9, BAD_PARITY, "|NAME  .A|NAME  .A F0000|", false},
        {14, BAD_PARITY, "|NAME  .A|NAME  .A  0400| P0402", true},
        {14, TWO_BAD_BITS, "|NAME  .A|NAME  .A  0400| C0407", true},
    };
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        const struct format *format = i % 2 ? &format_xbug_fast : &format_xbug_cuts;
        struct pulses pulses = {0};
        write_faulty_tape(format, cases[i / 2].place, cases[i / 2].fault, &pulses);
        const struct outcome outcome =
            tapes_play(rig_start(NULL), tapes_load_command(format), &pulses, (struct wear){0});
        pulses_free(&pulses);
        assert_string_equal(outcome.said, cases[i / 2].said);
        assert_int_equal(outcome.came_back, cases[i / 2].comes_back);
    }
}

static void examine_compares_and_stores_nothing(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    machine_load(machine, RIG_PROGRAM, DATA, sizeof DATA);
    machine->ram[0x0403] = 0x12;
    const struct outcome outcome =
        play_data(machine, &format_xbug_cuts, "C\rE,NAME", (struct wear){0});
    assert_string_equal(outcome.said, "|NAME  .A|NAME  .A  0400| M0403");
    assert_int_equal(machine->ram[0x0403], 0x12);
}

static void fetch_reports_missing_ram(void **state) {
    (void)state;
    struct machine *machine = rig_start(&(struct machine_setup){.ram_size = MACHINE_RAM_8K});
    struct record record = tapes_record((const uint8_t *)"\x55\x55", 2);
    record.start = MACHINE_RAM_8K - 1;
    struct pulses pulses = {0};
    tapes_write(&format_xbug_fast, &record, &pulses);
    assert_string_equal(tapes_play(machine, "F,NAME", &pulses, (struct wear){0}).said,
                        "|NAME  .A|NAME  .A  1FFF| M2000");
    pulses_free(&pulses);
}

static void fetch_lists_other_files_on_its_way(void **state) {
    (void)state;
    struct record record = tapes_record(DATA, sizeof DATA);
    struct pulses pulses = {0};
    tapes_write(&format_xbug_fast, &record, &pulses);
    memcpy(record.name.bytes, "../A-9", XBUG_STEM_LENGTH);
    record.start = 0x1234;
    tapes_write(&format_xbug_fast, &record, &pulses);

    struct machine *machine = rig_start(NULL);
    assert_string_equal(tapes_play(machine, "F,../A-9ZZ", &pulses, (struct wear){0}).said,
                        "|../A-9.A|NAME  .A  0400|../A-9.A  1234|");
    assert_memory_equal(machine->ram + 0x1234, DATA, sizeof DATA);
    assert_int_equal(machine->ram[RIG_PROGRAM + 1], 0);
    pulses_free(&pulses);
}

static void fetch_needs_3072_unbroken_cycles(void **state) {
    (void)state;
    const struct frame *frame = &format_xbug_fast.frame;
    const struct record record = tapes_record(DATA, sizeof DATA);
    for (unsigned cycles = 3060; cycles <= 3080; cycles += 20) {
        struct pulses pulses = {0};
        pulses_add(&pulses, frame->short_seconds, 2000);
        pulses_add(&pulses, frame->long_seconds, 2);
        const struct tape_timing timing = {.leader_seconds = 2 * cycles * frame->short_seconds};
        struct tape_error error;
        assert_succeeds(format_write(&format_xbug_fast, &record, &timing, &pulses, &error), &error);
        const struct outcome outcome =
            tapes_play(rig_start(NULL), "F,NAME", &pulses, (struct wear){0});
        assert_int_equal(outcome.came_back, cycles > 3072);
        pulses_free(&pulses);
    }
}

static void esc_gives_up_a_search_of_a_silent_tape(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    machine_type(machine, "F,NAME\r");
    machine_run_for(machine, 0.5);
    rig_type(machine, "\033R\r");
    assert_screen_ends(machine, "|NAME  .A|?|R|M0015,00,");
}

/* One letter a half-cycle, from the first long one to the last: S or L if it has that length to
 * the clock, and lower case if it is low. */
static const char *spell(const struct pulses *pulses) {
    struct bytes letters = {0};
    size_t end = 0;
    for (const struct pulse_run *run = pulses->runs; run < pulses->runs + pulses->count; run++) {
        const long clocks = lround(run->seconds * MICROTAN_CLOCK_HZ);
        const bool is_long = clocks == MICROTAN_LONG_CLOCKS;
        const char *pair = is_long ? "Ll" : clocks == MICROTAN_SHORT_CLOCKS ? "Ss" : "??";
        for (uint32_t i = 0; i < run->count && (is_long || end > 0); i++)
            bytes_append(&letters, &pair[(i + (run->level < 0)) % 2], 1);
        if (is_long)
            end = letters.size;
    }
    const char *text = support_format("%.*s", (int)end, (const char *)letters.data);
    bytes_free(&letters);
    return text;
}

/* Dumps every byte value across a page boundary, and spells that tape and the encoder's. */
static void dump_and_encode(const struct format *format, const char *command, const char **dumped,
                            const char **encoded) {
    uint8_t data[256];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)i;
    struct record record = tapes_record(data, sizeof data);
    record.start = 0x0480;
    struct pulses pulses = {0};
    tapes_write(format, &record, &pulses);
    *encoded = spell(&pulses);
    pulses_free(&pulses);

    struct machine *machine = start_for(format);
    machine_load(machine, 0x0480, data, sizeof data);
    struct recorder recorder = {0};
    recorder_start(&recorder, machine);
    rig_type(machine, command);
    machine_run_for(machine, 0.01);
    recorder_stop(&recorder, machine);
    *dumped = spell(&recorder.pulses);
    pulses_free(&recorder.pulses);
}

static void the_dumper_matches_the_encoder_to_the_clock(void **state) {
    (void)state;
    const char *dumped;
    const char *encoded;
    dump_and_encode(&format_loadc0, "M40\r80\n4\n7F\n5\rG146\r ", &dumped, &encoded);
    assert_int_equal(dumped[0], 'L'); /* a start bit begins on a rising edge */
    assert_string_equal(dumped, encoded);
}

static void d_matches_the_encoder_to_the_clock(void **state) {
    (void)state;
    const char *dumped;
    const char *encoded;
    dump_and_encode(&format_xbug_cuts, "C\rD480,57F,NAME\r", &dumped, &encoded);
    assert_int_equal(strcasecmp(dumped, encoded), 0);
    dump_and_encode(&format_xbug_fast, "F\rD480,57F,NAME\r", &dumped, &encoded);
    assert_int_equal(strcasecmp(dumped, encoded), 0);
}

static void each_half_works_beside_the_other_s_original(void **state) {
    (void)state;
    for (int our_monitor = 0; our_monitor <= 1; our_monitor++) {
        struct machine *machine = our_monitor ? rig_start_mixed(RIG_TANBUG, 0xFFFF)
                                              : rig_start_mixed(RIG_XBUG, RIG_TANBUG - 1);
        machine_load(machine, RIG_PROGRAM, DATA, sizeof DATA);
        struct recorder recorder = {0};
        recorder_start(&recorder, machine);
        rig_type(machine, "F\rD400,407,NAME\r");
        recorder_stop(&recorder, machine);

        machine = our_monitor ? rig_start_mixed(RIG_XBUG, RIG_TANBUG - 1)
                              : rig_start_mixed(RIG_TANBUG, 0xFFFF);
        assert_true(tapes_play(machine, "F\rF,NAME", &recorder.pulses, (struct wear){0}).came_back);
        assert_memory_equal(machine->ram + RIG_PROGRAM, DATA, sizeof DATA);
        pulses_free(&recorder.pulses);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_loads_in_both_polarities),
        cmocka_unit_test(the_loader_reports_p_f_and_c),
        cmocka_unit_test(loadc0_reports_them_in_the_same_places),
        cmocka_unit_test(fetch_reports_p_f_and_c),
        cmocka_unit_test(examine_compares_and_stores_nothing),
        cmocka_unit_test(fetch_reports_missing_ram),
        cmocka_unit_test(fetch_lists_other_files_on_its_way),
        cmocka_unit_test(fetch_needs_3072_unbroken_cycles),
        cmocka_unit_test(esc_gives_up_a_search_of_a_silent_tape),
        cmocka_unit_test(the_dumper_matches_the_encoder_to_the_clock),
        cmocka_unit_test(d_matches_the_encoder_to_the_clock),
        cmocka_unit_test(each_half_works_beside_the_other_s_original),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Faults put on a tape must bring the machine's own messages, and never the verdict "loaded". */
#include "tests/verify/tapes.h"

#include <string.h>

static const uint8_t DATA[] = "TWENTY-FOUR GOOD BYTES.";
enum { START = 0x04F8, FAULT_OFFSET = 10, END = START + sizeof DATA - 1 };

static struct verdict *verify_fault(const char *firmware, const struct format *format,
                                    enum fault fault, double *fault_seconds) {
    const struct tape_design design = {.format = format,
                                       .record = tapes_record(format, START, DATA, sizeof DATA),
                                       .fault = fault,
                                       .fault_offset = FAULT_OFFSET};
    struct pulses pulses = {0};
    *fault_seconds = tapes_add(&pulses, &design);
    struct verdict *verdict = tapes_verify(tapes_save(&pulses), firmware, NULL);
    assert_false(verdict_loaded(verdict));
    assert_int_equal(verdict->count, 1);
    return verdict;
}

static void assert_message(const char *firmware, const struct format *format, enum fault fault,
                           char letter, uint16_t address) {
    double fault_seconds = 0;
    struct verdict *verdict = verify_fault(firmware, format, fault, &fault_seconds);
    const struct outcome *outcome = &verdict->findings[0].outcome;
    assert_int_equal(outcome->kind, OUTCOME_REFUSED);
    assert_int_equal(outcome->messages[0].letter, letter);
    assert_int_equal(outcome->messages[0].address, address);
    if (letter != 'C')
        assert_near(outcome->messages[0].seconds, fault_seconds + 0.025, 0.025);
    verdict_free(verdict);
}

static void assert_loadc0_messages(const char *firmware) {
    assert_message(firmware, &format_loadc0, FAULT_PARITY, 'P', START + FAULT_OFFSET);
    assert_message(firmware, &format_loadc0, FAULT_FRAMING, 'F', START + FAULT_OFFSET);
    assert_message(firmware, &format_loadc0, FAULT_TWO_BITS, 'C', END);
}

static void assert_xbug_messages(const char *firmware) {
    assert_message(firmware, &format_xbug_cuts, FAULT_PARITY, 'P', START + FAULT_OFFSET);
    assert_message(firmware, &format_xbug_fast, FAULT_PARITY, 'P', START + FAULT_OFFSET);
    assert_message(firmware, &format_xbug_cuts, FAULT_TWO_BITS, 'C', END);
    assert_message(firmware, &format_xbug_fast, FAULT_TWO_BITS, 'C', END);
}

static void the_original_loadc0_prints_p_f_and_c(void **state) {
    (void)state;
    assert_loadc0_messages(tapes_original_loadc0());
}

static void the_real_xbug_prints_p_and_c(void **state) {
    (void)state;
    assert_xbug_messages(tapes_real_roms());
}

static void the_built_in_routines_print_the_same(void **state) {
    (void)state;
    assert_loadc0_messages(FIRMWARE_BUILT_IN);
    assert_xbug_messages(FIRMWARE_BUILT_IN);
}

static void a_cut_tape_leaves_the_loader_waiting(void **state) {
    (void)state;
    double seconds = 0;
    struct verdict *verdict = verify_fault(FIRMWARE_BUILT_IN, &format_loadc0, FAULT_CUT, &seconds);
    assert_int_equal(verdict->findings[0].outcome.kind, OUTCOME_UNFINISHED);
    verdict_free(verdict);
}

static enum outcome_kind outcome_of(struct tape_design design) {
    struct pulses pulses = {0};
    tapes_add(&pulses, &design);
    struct verdict *verdict = tapes_verify(tapes_save(&pulses), FIRMWARE_BUILT_IN, &design.record);
    assert_int_equal(verdict->count, 1);
    const enum outcome_kind kind = verdict->findings[0].outcome.kind;
    assert_int_equal(verdict_loaded(verdict), kind == OUTCOME_LOADED);
    verdict_free(verdict);
    return kind;
}

static void bytes_that_rom_already_holds_are_not_loaded(void **state) {
    (void)state;
    static const uint8_t ERASED[] = {0xFF, 0xFF, 0xFF, 0xFF};
    const struct record record = tapes_record(&format_loadc0, 0xC000, ERASED, sizeof ERASED);
    assert_int_equal(outcome_of((struct tape_design){.format = &format_loadc0, .record = record}),
                     OUTCOME_WRONG_MEMORY);
}

static void bytes_that_ram_already_holds_are_not_loaded(void **state) {
    (void)state;
    static const uint8_t ZEROS[8];
    const struct record wanted = tapes_record(&format_loadc0, 0x400, ZEROS, 8);
    struct pulses pulses = {0};
    tapes_add(&pulses,
              &(struct tape_design){&format_loadc0, tapes_record(&format_loadc0, 0x400, ZEROS, 7)});
    struct verdict *verdict = tapes_verify(tapes_save(&pulses), FIRMWARE_BUILT_IN, &wanted);
    assert_false(verdict_loaded(verdict));
    assert_int_equal(delivery_shortfall(verdict_undelivered(verdict)).first, 0x407);
    verdict_free(verdict);
}

static void a_record_over_the_loader_does_not_load(void **state) {
    (void)state;
    const struct record record = tapes_record(&format_loadc0, 0x0070, DATA, sizeof DATA);
    assert_int_not_equal(
        outcome_of((struct tape_design){.format = &format_loadc0, .record = record}),
        OUTCOME_LOADED);
}

static void xbug_needs_its_leader(void **state) {
    (void)state;
    struct tape_design design = {.format = &format_xbug_fast,
                                 .record = tapes_record(&format_xbug_fast, START, DATA, 8),
                                 .leader_seconds = 1.35};
    assert_int_equal(outcome_of(design), OUTCOME_LOADED);
    design.leader_seconds = 1.25;
    assert_int_equal(outcome_of(design), OUTCOME_UNFINISHED);
}

static enum outcome_kind outcome_of_name(const char *name) {
    struct tape_design design = {.format = &format_xbug_fast,
                                 .record = tapes_record(&format_xbug_fast, START, DATA, 8)};
    memcpy(design.record.name.bytes, name, XBUG_NAME_LENGTH);
    return outcome_of(design);
}

static void only_a_name_that_can_be_typed_loads(void **state) {
    (void)state;
    assert_int_equal(outcome_of_name("C0400 .A"), OUTCOME_LOADED);
    assert_int_equal(outcome_of_name("../A-1.A"), OUTCOME_LOADED);
    assert_int_equal(outcome_of_name("      .A"), OUTCOME_LOADED);
    assert_int_equal(outcome_of_name("DEMO  .B"), OUTCOME_LOADED);
    assert_int_equal(outcome_of_name("demo  .A"), OUTCOME_BAD_NAME);
    assert_int_equal(outcome_of_name("\033[2J  .A"), OUTCOME_BAD_NAME);
    assert_int_equal(outcome_of_name("DEMO  .X"), OUTCOME_BAD_NAME);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_original_loadc0_prints_p_f_and_c),
        cmocka_unit_test(the_real_xbug_prints_p_and_c),
        cmocka_unit_test(the_built_in_routines_print_the_same),
        cmocka_unit_test(a_cut_tape_leaves_the_loader_waiting),
        cmocka_unit_test(bytes_that_rom_already_holds_are_not_loaded),
        cmocka_unit_test(bytes_that_ram_already_holds_are_not_loaded),
        cmocka_unit_test(a_record_over_the_loader_does_not_load),
        cmocka_unit_test(xbug_needs_its_leader),
        cmocka_unit_test(only_a_name_that_can_be_typed_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The catalogue, the JSON, the labels and the advice. */
#include "tests/support/support.h"

#include <stdlib.h>

#include "libtape/formats/acorn/bbc.h"
#include "tests/decode/made_up_tape.h"
#include "tools/cli/decode/catalogue.h"
#include "tools/jobs/decode/advice.h"
#include "tools/jobs/decode/json.h"
#include "tools/jobs/decode/labels.h"

enum view { CATALOGUE, LABELS, JSON };

static const char *printed(const struct made_up_tape *made, enum view view) {
    char *text = NULL;
    size_t size = 0;
    const struct decode_result result = scan_result(&made->scan, NULL);
    if (view == JSON) {
        cJSON *json = decode_json(&result);
        text = cJSON_PrintUnformatted(json);
        cJSON_Delete(json);
    } else if (view == LABELS) {
        struct bytes labels = {0};
        labels_write(&labels, &made->tape);
        text = (char *)labels.data;
    } else {
        FILE *out = open_memstream(&text, &size);
        catalogue_write(catalogue_on(out), &result);
        fclose(out);
    }
    const char *kept = support_format("%s", text);
    free(text);
    return kept;
}

static void a_damaged_file_is_listed_with_its_doubtful_addresses(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "RAMP  .A");
    made_up_damage(&made, 10, 19);
    assert_string_equal(printed(&made, CATALOGUE),
                        "  #     Time  Format     Name      Addresses   Bytes  Status\n"
                        "  1     0:10  xbug-fast  RAMP  .A  0400-041F      32  damaged\n"
                        "              doubtful: 040A-0413\n");
    assert_contains(printed(&made, JSON),
                    "{\"format\":\"xbug-fast\",\"name\":\"RAMP  .A\",\"start\":1024,\"end\":1055,");
    assert_contains(printed(&made, JSON), "\"status\":\"damaged\",\"doubtful\":[[1034,1043]]");
    assert_string_equal(printed(&made, LABELS),
                        "10.000000\t20.000000\t1: xbug-fast RAMP  .A 0400-041F damaged\n"
                        "12.000000\t13.000000\t1: doubtful 040A-0413\n");
}

static void clear_bytes_of_unsure_place_are_told_from_unreadable_ones(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "RAMP  .A");
    made_up_damage(&made, 10, 19);
    assert_contains(printed(&made, JSON), "\"unreadable\":[[1034,1043]],\"unplaced\":[]");
    for (size_t i = 12; i <= 16; i++)
        made.file.bytes[i].is_unplaced = true;
    made.file.bytes[25].is_unplaced = true; /* not doubtful, so not listed */
    assert_contains(printed(&made, CATALOGUE),
                    "              doubtful: 040A-0413\n"
                    "                read clearly, place unsure: 040C-0410\n"
                    "                unreadable: 040A-040B 0411-0413\n");
    assert_contains(printed(&made, JSON),
                    "\"doubtful\":[[1034,1043]],\"unreadable\":[[1034,1035],[1041,1043]],"
                    "\"unplaced\":[[1036,1040]]");
}

static void control_bytes_in_a_name_stay_text(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "\033[2J\t\n\233\"");
    assert_contains(printed(&made, CATALOGUE), "\\x1B[2J\\x09\\x0A\\x9B\"");
    assert_contains(printed(&made, LABELS), "\\x1B[2J\\x09\\x0A\\x9B\"");
    assert_contains(printed(&made, JSON), "\"\\\\x1B[2J\\\\x09\\\\x0A\\\\x9B\\\"\"");
}

static void json_is_utf8_whatever_the_path(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.scan.paths = (const char *const[]){"caf\303\251 caf\351 \355\240\200.wav"};
    assert_contains(printed(&made, JSON), "\"caf\303\251 caf? ???.wav\"");
}

static void missing_blocks_are_named_and_counted(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "ELITE");
    made.file.format = &format_bbc_1200;
    made.file.missing_blocks = (unsigned[]){2, 26};
    made.file.missing_block_count = made.tape.bad_blocks = 2;
    made.tape.good_blocks = 64;
    assert_contains(printed(&made, CATALOGUE), "missing blocks (hex): 02 1A\n");
    assert_contains(printed(&made, CATALOGUE), "Blocks: 64 good, 2 bad\n");
    assert_contains(printed(&made, JSON), "\"missing_blocks\":[2,26]");
    assert_contains(printed(&made, JSON), "\"blocks\":{\"good\":64,\"bad\":2}");
}

static void a_second_channel_is_no_second_take_but_a_second_recording_is(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "A");
    made.scan.count = made.tape.recording_count = 2;
    made.file.take_count = 3;
    made.takes[1].place.channel = 1;
    made.takes[2].place.recording = 1;
    assert_contains(printed(&made, CATALOGUE), "first.wav:\n");
    assert_contains(printed(&made, CATALOGUE), "merged from 2 takes\n");
    assert_string_equal(printed(&made, LABELS),
                        "10.000000\t20.000000\t1: xbug-fast A 0400-041F ok\n"
                        "70.000000\t80.000000\t1: xbug-fast A 0400-041F ok\n");
}

static void assert_only_advice(const struct made_up_tape *made, const char *kind,
                               const char *words) {
    const struct advice advice = advice_for_recording(&made->tape, 0);
    assert_int_equal(advice.count, 1);
    assert_string_equal(advice.items[0].kind, kind);
    assert_contains(advice.items[0].text, words);
}

static void each_fault_of_the_signal_gets_its_own_advice(void **state) {
    (void)state;
    static const struct {
        struct signal_quality quality;
        const char *kind, *words;
    } cases[] = {
        {{.speed = 0.93F, .snr_db = 30}, "slow", "7% slow"},
        {{.speed = 1.1F, .snr_db = 30}, "fast", "10% fast"},
        {{.speed = 2, .snr_db = 30}, "fast", "1.5 MHz"},
        {{.speed = 1, .wow = 0.02F, .snr_db = 30}, "unsteady", "2.0%"},
        {{.speed = 1, .level_db = -42, .snr_db = 30}, "quiet", "too quiet, at -42 dB"},
        {{.speed = 1, .snr_db = 3}, "noisy", "3 dB"},
        {{.speed = 1, .snr_db = 30, .tilt_db = -11}, "treble", "11 dB below"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct made_up_tape made;
        made_up_tape(&made, "");
        made.takes[0].quality = cases[i].quality;
        assert_only_advice(&made, cases[i].kind, cases[i].words);
    }
}

static void a_square_wave_with_headroom_is_not_called_clipped(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.recordings[0].levels[0].clipped_share = 0.9F;
    assert_int_equal(advice_for_recording(&made.tape, 0).count, 0);
    made.recordings[0].levels[0].peak = 1;
    assert_only_advice(&made, "clipped", "90%");
}

static void the_better_channel_is_named(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.recordings[0].channels = 2;
    assert_only_advice(&made, "channel", "use the left channel");

    made.file.take_count = 2;
    made.takes[1].place.channel = 1;
    assert_int_equal(advice_for_recording(&made.tape, 0).count, 0);
    made.takes[0].quality.snr_db = 5;
    assert_only_advice(&made, "channel", "use the right channel");
}

static void damage_asks_for_another_take_unless_the_tape_looks_foreign(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made_up_damage(&made, 0, MADE_UP_SIZE - 1);
    assert_only_advice(&made, "retake", "both recordings together");
    made.file.has_address = false;
    made.file.address_is_doubtful = true;
    assert_only_advice(&made, "foreign", "--format raw-300-8N2");
}

static void a_recording_without_files_says_what_to_check(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.tape.file_count = 0;
    assert_only_advice(&made, "nothing", "--format raw-300-8N2");
    made.recordings[0].levels[0].peak = 0;
    assert_only_advice(&made, "silent", "cable");
    assert_contains(printed(&made, JSON), "{\"files\":[],");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_damaged_file_is_listed_with_its_doubtful_addresses),
        cmocka_unit_test(clear_bytes_of_unsure_place_are_told_from_unreadable_ones),
        cmocka_unit_test(control_bytes_in_a_name_stay_text),
        cmocka_unit_test(json_is_utf8_whatever_the_path),
        cmocka_unit_test(missing_blocks_are_named_and_counted),
        cmocka_unit_test(a_second_channel_is_no_second_take_but_a_second_recording_is),
        cmocka_unit_test(each_fault_of_the_signal_gets_its_own_advice),
        cmocka_unit_test(a_square_wave_with_headroom_is_not_called_clipped),
        cmocka_unit_test(the_better_channel_is_named),
        cmocka_unit_test(damage_asks_for_another_take_unless_the_tape_looks_foreign),
        cmocka_unit_test(a_recording_without_files_says_what_to_check),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

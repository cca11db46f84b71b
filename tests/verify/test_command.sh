#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

# make_tape OPTION...: 32 bytes in program.bin, for 0400, on tape.wav.
make_tape() {
    random_bytes 1 32 >program.bin
    microtan encode program.bin --at 400 --leader 2 -o tape.wav --force "$@" >/dev/null 2>&1
}

test_a_good_tape_loads_and_the_routines_are_named() {
    make_tape
    expect_status 0 microtan verify tape.wav --against program.bin --at 400
    assert_matches stdout 'loadc0 +0400-041F +loaded'
    assert_matches stdout '^Routines: built-in.*microtan firmware add'
    assert_contains stdout "Loaded: 32 bytes in 1 record; memory matches program.bin"
    expect_status 0 microtan verify - --json <tape.wav
    assert_json stdout '.loaded and .routines == "built-in" and .records[0].end == 1055'
}

test_the_original_runs_once_it_is_added() {
    need_shared firmware/tanex-cassette.bin
    make_tape
    microtan firmware add "$SHARED/firmware/tanex-cassette.bin" >/dev/null
    expect_status 0 microtan verify tape.wav
    assert_contains stdout "Routines: the original LOADC0"
    assert_lacks stdout "firmware add"
}

test_a_tape_of_something_else_fails_against_the_program() {
    make_tape
    { head -c 5 program.bin && printf 'X' && tail -c +7 program.bin; } >changed.bin
    expect_status 1 microtan verify tape.wav --against changed.bin --at 400 --json
    assert_json stdout '(.loaded | not) and .records[0].loaded'
    assert_json stdout '.against.mismatch | .count == 1 and .address == 1029 and .wanted == 88'

    # Memory starts as zeros, but the tape did not bring them.
    { cat program.bin && head -c 4 /dev/zero; } >longer.bin
    expect_status 1 microtan verify tape.wav --against longer.bin --at 400
    assert_contains stdout "lacks 4 bytes of longer.bin"
    assert_contains stdout "0420-0423"
    expect_status 1 microtan verify tape.wav --against program.bin --at 800
}

test_every_record_of_a_mixed_tape_is_loaded() {
    need_program sox
    random_bytes 2 16 >other.bin
    microtan encode other.bin --at 400 --format xbug-cuts --leader 2 -o first.wav >/dev/null
    make_tape
    sox first.wav tape.wav first.wav mixed.wav
    expect_status 0 microtan verify mixed.wav --against program.bin --at 400 --json
    assert_json stdout '[.records[].format] == ["xbug-cuts", "loadc0", "xbug-cuts"]'
    assert_json stdout '.records[0].notes[0] | test("no part of program.bin")'

    sox tape.wav cut.wav trim 0 2.8
    sox first.wav cut.wav bad.wav
    expect_status 1 microtan verify bad.wav
    assert_contains stdout "Not loaded: 1 of 2 records failed"
}

test_a_program_with_gaps_needs_all_its_records() {
    printf '%s\n' ':020400000102F7' ':020800000304EF' ':00000001FF' >gaps.hex
    microtan encode gaps.hex --format xbug-fast --leader 2 -o tape.wav >/dev/null 2>&1
    expect_status 0 microtan verify tape.wav --against gaps.hex
    assert_contains stdout "4 bytes in 2 records"
}

test_a_turbo_tape_is_loaded_through_its_loader() {
    make_tape --format turbo --via xbug-fast
    expect_status 0 microtan verify tape.wav --against program.bin --at 400 --json
    assert_json stdout '[.records[] | .format, .start, .end] == ["turbo", 1024, 1055]'
    make_tape --format turbo --via xbug-fast --run
    expect_status 0 microtan verify tape.wav --against program.bin --at 400
}

test_a_turbo_tape_without_one_half_does_not_load() {
    need_program sox
    make_tape --format turbo --via xbug-fast
    sox tape.wav loader.wav trim 0 6
    expect_status 1 microtan verify loader.wav --json
    assert_json stdout '.records[0].outcome == "unfinished"'
    sox tape.wav program.wav trim 6
    expect_status 1 microtan verify program.wav --json
    assert_json stdout '.records[0].outcome == "no-loader"'
}

test_a_bootstrap_tape_is_loaded_by_the_bootstrap() {
    random_bytes 1 8 >program.bin
    microtan bootstrap program.bin --at 400 --leader 2 -o tape.wav >/dev/null
    expect_status 0 microtan verify tape.wav --against program.bin --at 400
    assert_contains stdout "Routines: the keyed-in bootstrap"
}

test_a_double_speed_tape_gets_a_double_speed_machine() {
    make_tape --clock 1.5
    expect_status 0 microtan verify tape.wav
    assert_contains stdout "double-speed tape"
    expect_status 1 microtan verify tape.wav --clock 0.75
    assert_contains stdout "100% fast"
}

test_the_xbug_for_a_fast_machine_is_recognised() {
    need_rom microtan_original.rom
    export MICROTAN_FIRMWARE=$MICROTAN_TEST_ROMS/microtan_original.rom
    make_tape --format xbug-fast
    expect_status 0 microtan verify tape.wav --json
    assert_json stdout '.routines == "xbug" and .records[0].clock_hz == 1500000'
    assert_contains stdout "XBUG timed for 1.5 MHz"
    make_tape --format xbug-fast --clock 1.5
    expect_status 0 microtan verify tape.wav
    assert_contains stdout "Your XBUG is timed for 1.5 MHz"
}

test_a_machine_with_too_little_ram_fails() {
    make_tape
    expect_status 1 microtan verify tape.wav --ram 1
    assert_contains stdout "it has no RAM at 0400"
}

test_margins_are_where_the_thresholds_put_them() {
    random_bytes 1 4 >program.bin
    microtan encode program.bin --at 400 --leader 0.4 --level 0.5 -o tape.wav >/dev/null 2>&1
    expect_status 0 microtan verify tape.wav --margins --json
    # Cycles of 316 and 628 clocks must lie on either side of about 510; the comparator needs 0.05.
    assert_json stdout '.margins | [.normal, .inverted] | all(
        .speed[0] > 0.55 and .speed[0] < 0.68 and .speed[1] > 1.12 and .speed[1] < 1.26 and
        .level_db[0] > -22 and .level_db[0] < -15 and .level_db[1] > 10)'
}

test_margins_say_what_a_quiet_tape_needs() {
    need_program sox
    random_bytes 1 4 >program.bin
    microtan encode program.bin --at 400 --leader 0.4 --level 0.5 -o tape.wav >/dev/null 2>&1
    sox -D tape.wav quiet.wav gain -30
    expect_status 1 microtan verify quiet.wav --margins
    assert_matches stdout '^Margins, normal: .* level \+(9|1[0-4]) dB'
}

test_a_board_is_played_in_volts() {
    make_tape --format xbug-fast
    expect_status 0 microtan verify tape.wav --board C --against program.bin --at 400
    assert_contains stdout "Input: TANEX board C, with full scale at 0.3 V"
    expect_status 1 microtan verify tape.wav --board A --volts 0.02 --json
    assert_json stdout '.board == "A" and .volts == 0.02 and (.loaded | not)'
    expect_status 2 microtan verify tape.wav --volts 1
    expect_status 2 microtan verify tape.wav --board D
}

test_margins_give_each_boards_volts_whatever_the_threads() {
    make_tape --format xbug-fast
    expect_status 0 env MICROTAN_THREADS=1 microtan verify tape.wav --margins --json
    mv stdout one-thread
    expect_status 0 env MICROTAN_THREADS=5 microtan verify tape.wav --margins --json
    assert_same_file stdout one-thread
    assert_json stdout '[.margins.boards | .A, .B, .C | .normal, .inverted | .volts] |
        all(.[0] <= 0.1 and .[1] >= 1)'
    local least
    least=$(jq '.margins.boards.A.normal.volts[0]' stdout)
    expect_status 0 microtan verify tape.wav --board A --volts "$(jq -n "$least * 1.03")"
    expect_status 1 microtan verify tape.wav --board A --volts "$(jq -n "$least * 0.85")"
}

test_encode_says_which_boards_a_tape_fails_on() {
    random_bytes 1 32 >program.bin
    local tape=(program.bin --at 400 --format xbug-fast --leader 2 --verify)
    expect_status 0 microtan encode "${tape[@]}" -o ramp.wav
    assert_contains stdout "loads on board A, loads on board B, loads on board C"
    expect_status 0 microtan encode "${tape[@]}" --shape rounded -o rounded.wav
    assert_contains stdout "loads on board A, fails on board B, fails on board C"
}

# Tangerine's routines, through a model of the circuits that was written apart from ours.
test_an_outside_model_of_the_boards_agrees() {
    need_shared tools/tanex-input tools/tanex-input.c firmware/tanex-cassette.bin
    need_program sox cc
    random_bytes 1 8 >program.bin
    local shape board status options=(--against program.bin --at 400 --firmware "$SHARED/firmware")
    while read -r shape board status; do
        microtan encode program.bin --at 400 --leader 0.5 --shape "$shape" -o tape.wav --force &>/dev/null
        bash "$SHARED/tools/tanex-input" "$board" 0.3 tape.wav heard.wav
        expect_status "$status" microtan verify heard.wav "${options[@]}"
        expect_status "$status" microtan verify tape.wav --board "$board" "${options[@]}"
    done <<<$'ramp B 0\nramp C 0\nrounded A 0\nrounded C 1'
}

test_the_channel_with_the_signal_is_played() {
    need_program sox
    make_tape
    sox tape.wav right.wav remix 0 1
    expect_status 0 microtan verify right.wav
    assert_contains stdout "Channel 2 was played"
    expect_status 1 microtan verify right.wav --channel left
    expect_status 2 microtan verify tape.wav --channel right
}

test_other_machines_tapes_get_a_clear_answer() {
    make_tape --format bbc-1200
    expect_status 1 microtan verify tape.wav
    assert_contains stdout "no Microtan loads this format"
}

test_silence_and_bad_input_differ() {
    need_program sox
    sox -n -r 8000 silent.wav trim 0 1
    expect_status 1 microtan verify silent.wav --json
    assert_json stdout '.loaded == false and .records == [] and .routines == "built-in"'
    : >empty.wav
    expect_status 2 microtan verify empty.wav
    expect_status 2 microtan verify silent.wav --at 400
    expect_status 2 microtan verify silent.wav --firmware silent.wav
}

test_a_dump_loads_in_every_format() {
    random_bytes 3 16 >program.bin
    local format
    for format in loadc0 xbug-cuts xbug-fast; do
        expect_status 0 microtan dump program.bin --at 400 --format "$format" --leader 1 \
            -o "$format.wav"
        assert_contains stdout "Routines: built-in"
        expect_status 0 microtan verify "$format.wav" --against program.bin --at 400 --json
        assert_json stdout ".records[0].format == \"$format\""
    done
}

test_a_dump_of_basic_is_named_as_basic_names_it() {
    echo '10 PRINT 1' >one.bas
    microtan dump one.bas --format xbug-fast --name ONE -o - 2>/dev/null >tape.wav
    expect_status 0 microtan verify tape.wav --against one.bas --json
    assert_json stdout '.records[0].name == "ONE   .B"'
}

test_dumpc0_can_dump_itself() {
    need_shared firmware/tanex-cassette.bin
    local routines=$SHARED/firmware/tanex-cassette.bin
    microtan dump "$routines" --at 50 --firmware "$routines" --leader 1 -o self.wav &>/dev/null
    expect_status 0 microtan verify self.wav --against "$routines" --at 50 --firmware "$routines"
}

test_a_dump_that_the_machine_cannot_make_leaves_no_file() {
    random_bytes 3 16 >program.bin
    local address
    for address in 38 100 1F0 3D8 BBF8; do
        expect_status 2 microtan dump program.bin --at "$address" --leader 0.1 -o tape.wav
        assert_contains stderr "microtan encode"
        assert_absent tape.wav
    done
    expect_status 2 microtan dump program.bin --at 400 --format turbo -o tape.wav
    expect_status 2 microtan dump program.bin --at 400 -o program.bin --force
}

run_tests "$@"

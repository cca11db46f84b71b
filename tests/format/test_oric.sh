#!/usr/bin/env bash
# The Oric's tapes and .tap images. MAME's castool is the outside judge.
source "$(dirname "$0")/../support/support.sh"

# A .tap spelled out: 300 bytes of machine code at 0500, and then 3 of BASIC that runs itself.
write_tap() {
    random_bytes 1 300 >code.bin
    {
        printf '\x16\x16\x16\x16\x24\0\0\x80\0\x06\x2B\x05\0\0SIXTEEN LETTERS!\0'
        cat code.bin
    } >code.tap
    printf '\x16\x16\x16\x16\x24\xFF\xFF\0\x80\x05\x03\x05\x01\0\0\x16\x16\x24' >basic.tap
    cat code.tap basic.tap >both.tap
}

# assert_both_files RECORDING FORMAT
assert_both_files() {
    rm -rf out
    expect_status 0 microtan decode "$1" --json -o out
    assert_json stdout "[.files[] | .format, .status] == [\"$2\", \"ok\", \"$2\", \"ok\"]"
    assert_same_file out/01-*.bin code.bin
    assert_same_file <(cat out/*.tap) both.tap
}

test_a_program_is_written_as_the_tap_that_is_spelled_out() {
    write_tap
    microtan encode code.bin@500 --format oric-fast --name 'SIXTEEN LETTERS!' -o ours.tap >/dev/null
    assert_same_file ours.tap code.tap
    microtan encode code.bin@500 --format oric-fast --run -o runs.tap >/dev/null
    assert_equal "$(od -An -tx1 -j7 -N2 runs.tap)" " 80 c7"
}

test_both_speeds_are_found_unaided() {
    write_tap
    for format in oric-fast oric-slow; do
        microtan encode code.bin@500 --format $format --name 'SIXTEEN LETTERS!' -o $format.wav >/dev/null
        expect_status 0 microtan decode $format.wav -o $format
        assert_matches stdout "$format +SIXTEEN LETTERS! +0500-062B +300 +ok"
        assert_contains stdout "no checksum: the status rests on parity, the stated length"
        assert_same_file $format/*.tap code.tap
    done
}

test_a_tap_keeps_every_header_byte_through_sound_and_back() {
    write_tap
    assert_both_files both.tap oric-fast
    microtan convert both.tap -o both.wav
    assert_both_files both.wav oric-fast
}

test_a_file_keeps_its_name_and_type_at_the_other_speed() {
    printf '\x16\x16\x16\x16\x24\0\0\0\x80\x05\x03\x05\x01\0SIXTEEN LETTERS!\0ABC' >named.tap
    microtan encode named.tap --format oric-slow -o slow.wav >/dev/null
    expect_status 0 microtan decode slow.wav -o out
    assert_contains stdout oric-slow
    assert_same_file out/*.tap named.tap
}

test_we_read_castools_tape() {
    need_program castool
    write_tap
    PATH=$PATH:/usr/games castool convert oric both.tap theirs.wav >/dev/null
    assert_both_files theirs.wav oric-fast
}

test_a_hole_is_damage_and_gives_no_tap() {
    need_program sox
    write_tap
    microtan encode code.bin@500 --format oric-fast -o whole.wav >/dev/null
    sox whole.wav start.wav trim 0 7.8 pad 0 0.05
    sox whole.wav end.wav trim 7.85
    sox start.wav end.wav holed.wav
    expect_status 1 microtan decode holed.wav --json -o out
    assert_json stdout '[.files[] | .format, .status] == ["oric-fast", "damaged"]'
    assert_absent out/*.tap
}

test_a_tap_that_is_cut_short_is_damaged() {
    write_tap
    head -c 200 code.tap >cut.tap
    expect_status 1 microtan decode cut.tap --json
    assert_json stdout '[.files[].status] == ["damaged"]'
}

test_a_microtan_file_that_holds_an_oric_leader_stays_a_microtan_file() {
    write_tap
    { head -c 200 /dev/zero | tr '\0' '\026' && cat code.tap; } >inside.bin
    microtan encode inside.bin@400 --format xbug-fast -o tape.wav >/dev/null
    expect_status 0 microtan decode tape.wav --json -o out
    assert_json stdout '[.files[].format] == ["xbug-fast"]'
    assert_same_file out/*.bin inside.bin
}

test_what_an_oric_cannot_load_is_refused() {
    write_tap
    expect_status 2 microtan encode code.bin@500 --format oric-fast --name 'SEVENTEEN LETTERS' -o x.wav
    assert_contains stderr "1 to 16 characters"
    expect_status 2 microtan encode code.bin@500 --format oric-fast --run --entry 510 -o x.wav
    assert_contains stderr "first byte"
    expect_status 2 microtan encode code.bin@500 --format loadc0 -o x.tap
    assert_contains stderr "only Oric files"
}

run_tests "$@"

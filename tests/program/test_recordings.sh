#!/usr/bin/env bash
# A recording where a program is wanted, and tapes as convert's output.
source "$(dirname "$0")/../support/support.sh"

test_a_recording_of_basic_lists_as_it_was_typed() {
    need_shared recordings/mame/basic-fast.flac
    microtan convert - -o listing.bas <"$SHARED/recordings/mame/basic-fast.flac"
    assert_same_file listing.bas "$SHARED/recordings/mame/basic-fast.bas"
}

test_the_records_of_a_program_with_gaps_come_back_as_one() {
    printf '0400 A9 2A\n0500 60\n' >gap.txt
    microtan convert gap.txt --format xbug-fast -o gap.wav >/dev/null
    assert_equal "$(microtan convert gap.wav -o -)" "$(microtan convert gap.txt -o -)"
}

test_one_of_several_files_must_be_chosen() {
    random_bytes 1 40 >one.bin
    random_bytes 2 50 >two.bin
    microtan encode one.bin@400 two.bin@800 --format xbug-fast -o both.wav >/dev/null
    expect_status 2 microtan convert both.wav -o out.t65
    assert_contains stderr "--file N"
    expect_status 2 microtan convert both.wav --file 3 -o out.t65
    microtan convert both.wav --file 2 -o out.t65
    assert_contains out.t65 "TWO   .A"
    assert_same_file <(tail -c +33 out.t65) two.bin
}

test_a_damaged_or_blank_recording_gives_no_program() {
    need_program sox
    random_bytes 3 200 >program.bin
    microtan convert program.bin --at 400 -o whole.wav >/dev/null
    sox whole.wav cut.wav trim 0 9
    sox whole.wav leader.wav trim 0 3
    local name
    for name in out.hex out.uef; do
        expect_status 1 microtan convert cut.wav -o "$name"
        assert_contains stderr "file 1 is damaged"
        expect_status 1 microtan convert leader.wav -o "$name"
        assert_contains stderr "no file was found"
        assert_absent "$name"
    done
}

test_a_program_goes_through_uef_and_wav_and_back() {
    random_bytes 4 600 >demo.bin
    microtan convert demo.bin --at 1900 --entry 1910 -o first.uef >/dev/null
    microtan convert first.uef --rate 22050 -o tape.wav
    microtan convert tape.wav -o second.uef
    expect_status 0 microtan convert second.uef -o back.bin
    assert_same_file back.bin demo.bin
    assert_contains stderr "600 bytes at 1900-1B57, entry point 1910"
}

test_any_name_goes_from_tape_to_t65_and_back() {
    random_bytes 5 40 >program.bin
    local name
    for name in SCRN01.F 'SCRN01  ' 'a\x00\xFF   .A'; do
        microtan encode program.bin@C80 --format xbug-fast --name "$name" -o a.wav --force >/dev/null
        microtan convert a.wav -o a.t65 --force
        assert_same_file <(tail -c +9 a.t65 | head -c 8) <(printf '%b' "$name")
        microtan encode a.t65 --format xbug-fast -o again.wav --force >/dev/null
        assert_same_file again.wav a.wav
    done
}

run_tests "$@"

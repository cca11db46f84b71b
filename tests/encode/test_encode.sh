#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

# Two bytes at 0400 and one at 0500, to be started at 0401.
write_program_with_a_gap() {
    printf '%s\n' :02040000EAEA26 :01050000609A :0400000500000401F2 :00000001FF >gap.hex
}

# decode TAPE [OPTION...]: leaves the JSON in stdout, and the first file's path in $first.
decode() {
    expect_status 0 microtan decode "$@" --json -o "$1.out"
    first=$(jq -r '.files[0].path' stdout)
}

test_every_format_comes_back_through_the_decoder() {
    random_bytes 1 40 >game.bin
    for format in loadc0 xbug-cuts xbug-fast turbo bbc-1200 bbc-300 raw-300-8E2 raw-1200-8N1; do
        expect_status 0 microtan encode game.bin --at 400 --format "$format" -o "$format.wav"
        assert_equal "$(cat stderr)" ""
        if [[ $format == raw-* ]]; then
            decode "$format.wav" --format "$format"
        else
            decode "$format.wav"
            assert_json stdout '.files[0].start == 1024'
        fi
        assert_json stdout "[.files[] | [.format, .status]] == [[\"$format\", \"ok\"]]"
        assert_same_file "$first" game.bin
    done
}

test_the_defaults_have_leader_headroom_closing_tone_and_silence() {
    need_program sox
    printf '\1' >one.bin
    microtan encode one.bin --at 400 -o tape.wav >/dev/null
    assert_equal "$(soxi -r tape.wav) $(soxi -b tape.wav) $(soxi -c tape.wav)" "44100 16 1"
    sox tape.wav -n stats 2>figures
    assert_matches figures 'Pk lev dB +-3\.[12]'
    for part in "0.01 4.99" "-1.5 0.99"; do
        # shellcheck disable=SC2086
        sox tape.wav -n trim $part stats 2>figures
        assert_matches figures 'Pk lev dB +-3\.[56]' # a short half-cycle has less time to rise
        # shellcheck disable=SC2086
        sox tape.wav -n trim $part fade 0.02 -0 sinc -1500 stats 2>figures
        assert_matches figures 'Pk lev dB +-([4-9][0-9]|1[0-9][0-9])' # no low tone, so no data
    done
    sox tape.wav -n trim -0.49 stats 2>figures
    assert_matches figures 'Pk lev dB +-inf'
}

test_the_sound_options_take_effect() {
    need_program sox
    random_bytes 2 30 >game.bin
    local tape=(game.bin --at 400 --format xbug-fast --leader 1.5)
    microtan encode "${tape[@]}" --rate 96000 --bits 24 --stereo --level -12 --shape sine -o a.flac
    assert_equal "$(soxi -t a.flac) $(soxi -r a.flac) $(soxi -b a.flac) $(soxi -c a.flac)" \
        "flac 96000 24 2"
    sox a.flac -n stats 2>figures
    assert_matches figures 'Pk lev dB +-12\.0'
    microtan encode "${tape[@]}" --rate 8000 --bits 8 --level 100% -o b.wav 2>warning
    assert_contains warning "--rate 15000 or more is safer"
    for tape_file in a.flac b.wav; do
        decode "$tape_file"
        assert_same_file "$first" game.bin
    done
    microtan encode "${tape[@]}" -o plain.wav
    microtan encode "${tape[@]}" --invert -o inverted.wav
    sox -m plain.wav inverted.wav -n stats 2>figures
    assert_matches figures 'Pk lev dB +-inf'
}

test_a_doubled_clock_doubles_the_tone() {
    need_program sox
    random_bytes 3 30 >game.bin
    expect_status 0 microtan encode game.bin --at 400 --clock 1.5 --shape sine --rate 192000 \
        --verify -o tape.wav
    sox tape.wav -n trim 0 5 stat 2>figures
    assert_matches figures 'Rough +frequency: +474[0-9]'
    expect_status 2 microtan encode game.bin --at 400 --clock 1.5 --rate 8000 -o slow.wav
    assert_contains stderr "cannot carry"
}

test_gaps_become_records_and_inputs_get_names_of_their_own() {
    write_program_with_a_gap
    printf A >program1.bin
    printf B >program2.bin
    expect_status 0 microtan encode gap.hex program1.bin@600 program2.bin --at 700 \
        --format xbug-fast --verify -o tape.wav
    assert_contains stdout "Type F,GAP and Return"
    assert_contains stdout "type F,PROGR2 and Return"
    decode tape.wav
    assert_equal "$(jq -c '[.files[] | [.name, .start, .end]]' stdout)" \
        '[["GAP   .A",1024,1025],["GAP   .A",1280,1280],["PROGRA.A",1536,1536],["PROGR2.A",1792,1792]]'

    microtan encode program1.bin@400 program2.bin@500 --format bbc-1200 --name One --name Two -o b.uef
    decode b.uef
    assert_json stdout '[.files[].name] == ["One", "Two"]'
}

test_it_says_what_to_type() {
    write_program_with_a_gap
    expect_status 0 microtan encode gap.hex -o loadc0.wav
    assert_contains stdout "1. Type G50, but do not press Return yet."
    assert_contains stdout "3. When the cursor returns, type G50 and Return within 10 seconds."
    assert_contains stdout "Type G401 to run it."
    expect_status 0 microtan encode gap.hex --format xbug-cuts --name a.b --entry 500 -o cuts.wav
    assert_contains stdout "1. Type C and Return"
    assert_contains stdout "2. Type F,A.B and Return."
    assert_contains stdout "Type G500 to run it."
    expect_status 0 microtan encode gap.hex --format turbo --via xbug-fast --run --verify -o turbo.wav
    assert_contains stdout "1. Type F and Return"
    assert_equal "$(grep -c 'Type G146' stdout)" 1
    assert_contains stdout "starts by itself, at 0401"
    echo '10 PRINT "HI"' >hi.bas
    expect_status 0 microtan encode hi.bas -o basic.wav
    assert_contains stdout "type RUN"
    assert_contains stdout "Answer FAST? with Y, EXAM? with N, and FILENAME? with HI."
    expect_status 0 microtan encode hi.bas --format loadc0 -o wrong.wav
    assert_lacks stdout "G401"
    assert_contains stderr "BASIC's LOAD cannot read loadc0"
    expect_status 0 microtan encode gap.hex --format bbc-300 -o bbc.uef
    assert_contains stdout "*TAPE3"
    assert_contains stdout '*LOAD "GAP"'
}

test_basic_among_the_inputs_makes_the_whole_tape_xbugs() {
    printf 12 >two.bin
    echo '10 PRINT "HI"' >hi.bas
    expect_status 0 microtan encode two.bin@1F00 hi.bas --leader 1.5 -o both.wav
    decode both.wav
    assert_json stdout '[.files[] | .format + " " + .name] == ["xbug-fast TWO   .A", "xbug-fast HI    .B"]'
}

test_a_name_that_xbug_cannot_type_is_kept_from_tape_to_tape() {
    printf 12 >two.bin
    microtan encode two.bin@400 --format xbug-fast --name SCRN01.F --leader 1.5 -o one.wav >steps
    microtan encode one.wav --format xbug-fast --leader 1.5 -o two.wav >steps
    decode two.wav
    assert_json stdout '.files[0].name == "SCRN01.F"'
}

test_only_the_last_turbo_program_starts_itself() {
    printf 12 >two.bin
    microtan encode two.bin@400 two.bin@500 --format turbo --run -o tape.wav
    decode tape.wav
    assert_json stdout '[.files[].exec] == [null, 1280]'
    assert_json stdout '.files[1].takes[0].start_seconds > .files[0].takes[0].end_seconds + 10'
}

test_it_warns_of_memory_that_cannot_take_a_program() {
    printf 12 >two.bin
    while read -r address format warning; do
        expect_status 0 microtan encode two.bin --at "$address" --format "$format" --force -o a.wav
        if [[ $warning ]]; then
            assert_contains stderr "$warning"
        else
            assert_equal "$(cat stderr)" ""
        fi
    done <<'END'
10 loadc0 0010-0011 would overwrite the monitor's variables
44 loadc0 0044-0044 would overwrite the loader's variables
45 loadc0
4F loadc0 0050-0050 would overwrite the loader (0050-0145)
5A xbug-fast 005A-005A would overwrite the loader's variables
5B xbug-fast
100 turbo would overwrite LOADC0
180 loadc0 lies in the stack's page
1FE xbug-cuts would overwrite the stack
3FF loadc0 03FF-03FF lies in the screen
1FFE loadc0
1FFF loadc0 2000-2000 lies outside RAM on a machine with 8 KiB
C000 loadc0 lies outside RAM, among the I/O chips and ROMs
200 bbc-1200
END
    expect_status 0 microtan encode two.bin --at BBFE --ram 47 --force -o a.wav
    assert_equal "$(cat stderr)" ""
}

test_verify_fails_a_tape_that_does_not_load() {
    random_bytes 4 20 >game.bin
    expect_status 0 microtan encode game.bin --at 400 --verify -o good.wav
    expect_status 1 microtan encode game.bin --at 400 --verify --level -60 -o faint.wav
    expect_status 1 microtan encode game.bin --at 2000 --ram 8 --verify -o beyond.wav
}

test_a_pipe_gets_the_same_wav_and_nothing_else() {
    random_bytes 5 20 >game.bin
    microtan encode game.bin --at 400 -o tape.wav
    microtan encode - --at 400 --verify -o - <game.bin 2>messages | cat >piped.wav
    assert_same_file piped.wav tape.wav
    assert_contains messages G50
    microtan encode game.bin --at 400 -o /dev/stdout | cat >named.wav
    assert_same_file named.wav tape.wav
}

test_bad_input_is_refused_and_leaves_nothing() {
    printf 12 >two.bin
    : >empty.bin
    head -c 300000 /dev/zero >large.bin
    mkdir out
    while IFS='|' read -r arguments message; do
        # shellcheck disable=SC2086
        expect_status 2 microtan encode -o out/tape.wav $arguments
        assert_contains stderr "$message"
    done <<'END'
two.bin|--at
two.bin --at FFFF|FFFF
empty.bin --at 400|empty
empty.bin --format raw-300-8N2|empty
large.bin --format raw-300-8N2|256 KiB
two.bin@400 missing.hex|missing.hex
two.bin --at 400 --format tzx|xbug-fast
two.bin --at 400 --format xbug-fast --name TOOLONG|one to six
two.bin --at 400 --format xbug-fast --name A --name B|2 names for 1 input
two.bin --at 400 --via xbug-fast|--format turbo
two.bin --at 400 --format turbo --via bbc-300|cannot carry the turbo loader
two.bin --at 400 --run|only a turbo tape
two.bin --at 400 --format bbc-1200 --verify|cannot load bbc-1200
two.bin --at 400 --level 3|is no level
two.bin --at 400 --bits 12|8, 16, 24 or 32
END
    expect_status 2 microtan encode two.bin --at 400 -o out/tape.mp3
    expect_status 2 microtan encode two.bin --at 400 --format xbug-fast -o out/tape.uef
    assert_equal "$(ls -A out)" ""
}

test_a_full_disk_leaves_nothing_and_no_file_is_replaced_unasked() {
    printf 12 >two.bin
    mkdir out
    for tape in out/tape.wav out/tape.flac; do
        (
            ulimit -f 20
            expect_status 2 microtan encode two.bin --at 400 -o "$tape"
        )
        assert_contains stderr "cannot write"
    done
    assert_equal "$(ls -A out)" ""
    echo precious >old.wav
    expect_status 2 microtan encode two.bin --at 400 -o old.wav
    expect_status 2 microtan encode two.bin@400 --force -o ./two.bin
    assert_equal "$(cat old.wav two.bin)" $'precious\n12'
    expect_status 0 microtan encode two.bin --at 400 --force -o old.wav
}

run_tests "$@"

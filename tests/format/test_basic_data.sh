#!/usr/bin/env bash
# BASIC's data files. The real BASIC, in the emulator, is the judge of both directions.
source "$(dirname "$0")/../support/support.sh"

SPEEDS=(fast cuts) # in the order of POKE 14

write_lines() {
    printf '%s\n' 'SPARE PARTS' '12,34.5' '' 'X' "$(printf 'LONGEST%072d' 7)" >lines.txt
}

# assert_data_file RECORDING SPEED TEXT: it gives one good file, with these lines.
assert_data_file() {
    rm -rf out
    expect_status 0 microtan decode "$1" --json -o out
    assert_json stdout "[.files[] | .format, .status] == [\"basic-data-$2\", \"ok\"]"
    assert_same_file out/*.txt "$3"
    assert_same_file out/*.bin <(tr '\n' '\r' <"$3")
}

# run_basic PROGRAM OPTION...
run_basic() {
    expect_status 0 microtan run --rom "$MICROTAN_TEST_ROMS/microtan.rom" --screen \
        --type "GE2ED\\r\\r\\r$1\\rRUN\\r" "${@:2}"
}

test_text_comes_back_as_one_file() {
    write_lines
    for speed in "${SPEEDS[@]}"; do
        microtan encode lines.txt --format "basic-data-$speed" -o "$speed.wav" >/dev/null
        assert_data_file "$speed.wav" "$speed" lines.txt
    done
}

test_a_file_of_one_short_line_is_found() {
    echo 'SCORE 12' >line.txt
    for speed in "${SPEEDS[@]}"; do
        microtan encode line.txt --format "basic-data-$speed" -o "$speed.wav" >/dev/null
        assert_data_file "$speed.wav" "$speed" line.txt
    done
}

test_the_text_of_another_system_gives_the_same_tape() {
    printf 'ONE\nTWO\n' >unix.txt
    printf '\xEF\xBB\xBFONE\r\nTWO\r\n\x1A' >dos.txt
    printf '\xFF\xFEO\0N\0E\0\r\0\n\0T\0W\0O\0' >wide.txt
    for kind in unix dos wide; do
        microtan encode $kind.txt --format basic-data-fast -o $kind.wav >/dev/null
        assert_same_file $kind.wav unix.wav
    done
}

test_a_line_that_basic_cannot_read_is_refused_by_number() {
    printf 'FINE\n%080d\n' 1 >long.txt
    expect_status 2 microtan encode long.txt --format basic-data-fast -o tape.wav
    assert_contains stderr "long.txt:2: has 80 characters"
    printf 'CAF\xC3\xA9\n' >accent.txt
    expect_status 2 microtan encode accent.txt --format basic-data-fast -o tape.wav
    assert_contains stderr "accent.txt:1: character 4"
    assert_absent tape.wav
}

test_a_program_between_two_data_files_keeps_them_apart() {
    need_program sox
    printf 'FIRST FILE\nITS END\n' >first.txt
    printf 'SECOND FILE\n' >second.txt
    microtan encode first.txt --format basic-data-fast -o first.wav >/dev/null
    microtan encode "$ROOT/samples/wave.bas" -o program.wav >/dev/null
    microtan encode second.txt --format basic-data-fast -o second.wav >/dev/null
    sox first.wav program.wav second.wav all.wav
    expect_status 0 microtan decode all.wav --json -o out
    assert_json stdout '[.files[].format] == ["basic-data-fast", "xbug-fast", "basic-data-fast"]'
    assert_same_file out/01-*.txt first.txt
    assert_same_file out/03-*.txt second.txt
}

test_a_line_with_a_hole_in_it_is_not_passed_as_good() {
    need_program sox
    echo 'A LINE THAT IS LONG ENOUGH TO HAVE A HOLE IN THE MIDDLE, AND MORE AFTER IT' >line.txt
    microtan encode line.txt --format basic-data-cuts -o whole.wav >/dev/null
    sox whole.wav start.wav trim 0 6 pad 0 0.2
    sox whole.wav end.wav trim 6.2
    sox start.wav end.wav holed.wav
    expect_status 1 microtan decode holed.wav --json
    assert_json stdout '[.files[] | .format, .status] == ["basic-data-cuts", "damaged"]'
}

test_a_leader_that_gives_no_line_is_not_passed_over() {
    need_program sox
    echo 'A GOOD LINE' >line.txt
    microtan encode line.txt --format basic-data-fast --leader 2.5 -o line.wav >/dev/null
    sox line.wav leader.wav trim 0 1 pad 3 3
    sox line.wav leader.wav line.wav lost.wav
    expect_status 1 microtan decode lost.wav --json
    assert_json stdout '[.files[] | .status, .doubtful] == ["damaged", [[12, 12]]]'
}

test_recordings_of_the_real_basic() {
    need_shared inputs/tapes/basic-data{.bytes,-fast.flac,-cuts.flac}
    tr '\r' '\n' <"$SHARED/inputs/tapes/basic-data.bytes" >truth.txt
    for speed in "${SPEEDS[@]}"; do
        assert_data_file "$SHARED/inputs/tapes/basic-data-$speed.flac" "$speed" truth.txt
    done
}

test_the_real_basic_reads_ours() {
    need_rom microtan.rom
    printf '%s\n' 'SPARE PARTS' '12,34.5' "$(printf 'LONGEST%072d' 7)" >lines.txt
    local reads='20 POKE 22,1:INPUT A$\r30 POKE 22,2:INPUT B,C\r40 POKE 22,1:INPUT D$'
    for poke in 0 1; do
        microtan encode lines.txt --format "basic-data-${SPEEDS[poke]}" -o $poke.wav >/dev/null
        run_basic "10 POKE 14,$poke\\r$reads\\r50 PRINT A\$;B+C;LEN(D\$);RIGHT\$(D\$,2)" \
            --tape $poke.wav
        assert_contains stdout "SPARE PARTS 46.5  79 07"
    done
}

# BASIC idles while it works out each number.
test_we_read_the_real_basics_numbers() {
    need_rom microtan.rom
    printf '%s\n' ' 1  2  3  4  5  6 ' ' 1.41421356 ' ' 7 ' >truth.txt
    local prints='20 POKE 22,255:PRINT 1;2;3;4;5;6\r30 POKE 22,254:PRINT SQR(2)'
    for poke in 0 1; do
        run_basic "10 POKE 14,$poke\\r$prints\\r40 POKE 22,254:PRINT 7" --seconds 30 --record $poke.wav
        assert_data_file $poke.wav "${SPEEDS[poke]}" truth.txt
    done
}

run_tests "$@"

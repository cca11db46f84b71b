#!/usr/bin/env bash
# Tapes and wear that we did not make: real recordings, and a slice of the gauntlet.
source "$(dirname "$0")/../support/support.sh"

REAL=$SHARED/recordings/real

# decode_real NAME FORMAT: leaves the report in stdout, and all the bytes, as hex, in decoded.
decode_real() {
    need_shared "recordings/real/$1.wav"
    microtan decode "$REAL/$1.wav" --format "$2" -o "$1" --json >stdout 2>stderr || (($? == 1))
    jq -r '.files[].path' stdout | xargs -r cat | as_hex >decoded
}

as_hex() {
    od -An -v -tx1 | tr -d '\n'
}

# assert_yields NAME FORMAT TRUTH
assert_yields() {
    decode_real "$1" "$2"
    as_hex <"$REAL/truth/$3" >truth
    grep -qFf truth decoded || fail "$1 does not yield $3: $(cat stdout)"
}

# assert_nascom_blocks NAME TRUTH LEAST: so many 256-byte pieces of the truth are there whole.
assert_nascom_blocks() {
    local piece count=0
    decode_real "$1" raw-1200-8N1
    while IFS= read -r piece || [[ -n $piece ]]; do
        ! grep -qF -- "$piece" decoded || count=$((count + 1))
    done < <(as_hex <"$REAL/truth/$2" | fold -w $((3 * 256)))
    ((count >= $3)) || fail "$1 yields $count blocks, not $3"
}

test_a_uk101_tape() {
    assert_yields uk101-good-300 raw-300-8N2 uk101-good-300.bytes
}

test_a_kansas_city_tape() {
    assert_yields kcs-abc123-300 raw-300-8N2 kcs-abc123-300.bytes
}

test_two_casio_calculators() {
    assert_yields casio-fx502p-imp-300 raw-300-8E2 casio-fx502p-imp-300.bytes
    assert_yields casio-fx602p-frac-300 raw-300-8E2 casio-fx602p-frac-300.bytes
}

test_a_clipped_nascom_tape() {
    assert_yields nascom-mastermind-1200 raw-1200-8N1 nascom-mastermind-1200.bin
}

test_a_fast_nascom_tape() {
    assert_nascom_blocks nascom-lunar-good-1200 nascom-lunar.bin 16
}

test_two_distorted_nascom_tapes() {
    assert_nascom_blocks nascom-lunar-hard-a-1200 nascom-lunar.bin 15
    assert_nascom_blocks nascom-lunar-hard-b-1200 nascom-lunar.bin 15
}

# The left channel is blank. On the right, the high tone is over 20 dB down and there is no leader.
test_a_uk101_tape_with_hardly_any_treble() {
    decode_real uk101-no-signal raw-300-8N2
    printf %s 'PRINT"CAUSES THE LINE TO BE RE-ENTERED AT THE"' | as_hex >truth
    grep -qFf truth decoded || fail "the line was not read: $(cat stdout)"
}

test_lost_samples_put_the_bytes_on_both_sides_in_doubt() {
    local tapes=inputs/tapes offset
    need_shared $tapes/lost-buffer.flac
    expect_status 1 microtan decode "$SHARED/$tapes/lost-buffer.flac" --json -o out
    assert_json stdout '[.files[] | [.status, .start]] == [["damaged", 1024]]'
    assert_json stdout '.files[0].doubtful | length == 1 and .[0][0] <= 1096 and .[0][1] >= 1097'
    assert_json stdout '.files[0].doubtful[0] | .[1] - .[0] < 4'
    cmp -l "$(jq -r '.files[0].path' stdout)" "$SHARED/$tapes/lost-buffer.0400.bin" >wrong 2>short || true
    [[ ! -s short ]] || fail "the size is wrong: $(cat short)"
    while read -r offset _; do
        assert_json stdout ".files[0].doubtful[0] | .[0] <= 1023 + $offset and 1023 + $offset <= .[1]"
    done <wrong
}

test_a_turbo_tape_that_ends_after_its_loader() {
    local tape=inputs/tapes/turbo-cut-short.flac
    need_shared $tape
    expect_status 1 microtan decode "$SHARED/$tape"
    assert_contains stdout "whose program is missing"
    expect_status 1 microtan convert "$SHARED/$tape" -o program.hex
    assert_contains stderr "whose program is missing"
    [[ ! -e program.hex ]] || fail "convert wrote a file"
}

test_a_slice_of_the_gauntlet() {
    local wear
    need_shared tools/gauntlet.py
    need_program lame
    /usr/bin/python3 -c 'import numpy, scipy' || skip_outside_ci "needs numpy and scipy"
    for wear in mp3 attic hole; do
        expect_status 0 "$SHARED/tools/gauntlet.py" "$MICROTAN_BUILD/microtan" --trials 1 --only "$wear"
        assert_contains stdout "3/3 passed, 0 lies"
    done
}

run_tests "$@"

#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"
# shellcheck source=tapes.bash
source "$ROOT/tests/decode/tapes.bash"
need_program jq sox

# worn_tape SIZE SECONDS LENGTH ENCODE_OPTION...: worn.wav, with its doubtful addresses in `doubtful`.
worn_tape() {
    make_tape one "$1" "${@:4}"
    make_hole one.wav "$2" "$3" worn.wav
    list_doubtful
}

list_doubtful() {
    expect_status 1 microtan decode worn.wav --json
    mapfile -t doubtful < <(jq '.files[0].doubtful[] | range(.[0]; .[1] + 1)' stdout)
}

# setting ADDRESS [ERROR]: ADDR=XX with the true byte, plus ERROR.
setting() {
    local value
    value=$(od -An -tu1 -j $(($1 - 1024)) -N 1 one.bin)
    printf '%X=%02X' "$1" $(((value + ${2:-0}) % 256))
}

settings() {
    local address
    for address; do
        echo "--set=$(setting "$address")"
    done
}

# mend STATUS OPTION...
mend() {
    expect_status "$1" microtan decode worn.wav --json -o out --force "${@:2}"
}

test_the_right_bytes_mend_a_file() {
    worn_tape 80 7 0.2
    assert_json stdout '.files[0].check | .on_tape != .computed and .on_tape != null'
    mapfile -t options < <(settings "${doubtful[@]}")
    mend 0 --file 1 "${options[@]}"
    assert_json stdout '.files[0] | .status == "mended" and .doubtful == [] and
        .check.on_tape == .check.computed'
    assert_same_file out/01-loadc0.0400.bin one.bin
    assert_lacks stderr warning
}

test_a_wrong_byte_fails_the_sum_and_no_other_is_changed_to_suit_it() {
    worn_tape 80 7 0.2
    mapfile -t options < <(settings "${doubtful[@]:1}")
    mend 1 --set "$(setting "${doubtful[0]}" 1)" "${options[@]}"
    assert_contains stderr "fails its check"
    assert_json stdout ".files[0] | .status == \"damaged\" and .doubtful[0][0] == ${doubtful[0]}"
    assert_equal "$({ cmp -l out/*.bin one.bin || true; } | wc -l)" 1
}

test_the_sum_settles_one_last_byte_and_says_that_it_was_spent() {
    worn_tape 80 7 0.2
    mapfile -t options < <(settings "${doubtful[@]:0:2}" "${doubtful[@]:3}")
    mend 0 "${options[@]}"
    assert_contains stderr "$(printf 'used to settle %04X' "${doubtful[2]}")"
    assert_same_file out/01-loadc0.0400.bin one.bin

    mapfile -t options < <(settings "${doubtful[@]:0:2}" "${doubtful[@]:4}")
    mend 1 "${options[@]}"
    assert_contains stderr "too much is still doubtful"
}

test_a_crc_settles_two_bytes_of_a_later_block() {
    make_tape one 400 --format bbc-1200
    microtan decode one.wav --json >whole.json 2>/dev/null
    make_hole one.wav "$(jq '.files[0].takes[0].end_seconds - 0.5' whole.json)" 0.05 worn.wav
    list_doubtful
    ((doubtful[0] >= 1024 + 256)) || fail "the hole is not in the second block"
    mapfile -t options < <(settings "${doubtful[@]:0:2}" "${doubtful[@]:3}")
    mend 0 "${options[@]}"
    assert_same_file out/01-*0400.bin one.bin
    mend 2 --set "$(setting 1030 1)"
    assert_contains stderr "is not in doubt"
}

test_without_its_sum_a_file_stays_damaged() {
    make_tape one 80
    microtan decode one.wav --json >whole.json 2>/dev/null
    sox one.wav worn.wav trim 0 "$(jq '.files[0].takes[0].end_seconds - 0.3' whole.json)"
    list_doubtful
    assert_json stdout '.files[0].check.on_tape == null'
    mapfile -t options < <(settings "${doubtful[@]}")
    mend 1 "${options[@]}"
    assert_contains stderr "no check was heard"
    assert_same_file out/01-loadc0.damaged.0400.bin one.bin
}

test_a_byte_that_was_half_heard_has_its_true_value_among_the_candidates() {
    local at address found=0
    for at in 7 7.01 7.02 7.03; do
        rm -f one.wav
        worn_tape 80 "$at" 0.2
        assert_json stdout 'all(.files[0].candidates[].values | map(.probability);
            add <= 1.002 and . == (sort | reverse))'
        for address in $(jq '.files[0].candidates[] |
            select(.values | map(.probability) | add > 0.9) | .address' stdout); do
            jq -r ".files[0].candidates[] | select(.address == $address) | .values[].value" stdout |
                xargs printf "$(printf %X "$address")=%02X\n" >candidates
            assert_contains candidates "$(setting "$address")"
            found=$((found + 1))
        done
    done
    ((found > 0)) || fail "no byte had likely values"
}

test_bad_settings_are_refused_with_the_cure() {
    worn_tape 80 7 0.2
    local options message
    while IFS='|' read -r options message; do
        read -ra options <<<"$options"
        mend 2 "${options[@]}"
        assert_contains stderr "$message"
    done <<'END'
--set 440|not an address and a byte
--set 440=|not whole bytes
--set 440=1G|not whole bytes
--set 440=123|not whole bytes
--set 440=01,|not an address and a byte
--set 3FF=00|03FF is outside the file, which is 0400-044F
--set 44F=0000|0450 is outside the file
--set 440=00,440=01|given twice
--set 440=00 --file 2|there is no file 2
--file 1|which file --set is for
END
    mend 2 --set "400=$(printf '%02050d' 0)"
    assert_contains stderr "at most 1024 bytes"
    expect_status 2 microtan decode one.wav --set 400=00
    assert_contains stderr "it is ok, so there is nothing to mend"
}

run_tests "$@"

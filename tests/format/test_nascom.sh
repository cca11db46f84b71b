#!/usr/bin/env bash
# The Nascom's blocks and .cas images, and repair on real worn tapes.
source "$(dirname "$0")/../support/support.sh"

REAL=$SHARED/recordings/real

# count_right_blocks FILE TRUTH
count_right_blocks() {
    local size wrong
    size=$(wc -c <"$2")
    assert_equal "$(wc -c <"$1")" "$size"
    wrong=$({ cmp -l "$1" "$2" || true; } | awk '{ print int(($1 - 1) / 256) }' | uniq | wc -l)
    echo $(((size + 255) / 256 - wrong))
}

test_a_program_is_written_as_the_cas_that_is_spelled_out() {
    { head -c 256 /dev/zero | tr '\0' '\001' && printf '\x10\x20'; } >code.bin
    {
        head -c 256 /dev/zero
        printf '\0\xFF\xFF\xFF\xFF\x80\x0C\0\x01\x8D' && head -c 256 code.bin && head -c 11 /dev/zero
        printf '\0\xFF\xFF\xFF\xFF\x80\x0D\x02\0\x8F\x10\x20\x30' && head -c 10 /dev/zero
    } >spelled.cas
    microtan encode code.bin@C80 --format nascom-1200 -o ours.cas >/dev/null
    assert_same_file ours.cas spelled.cas
    expect_status 0 microtan decode spelled.cas -o out
    assert_same_file out/*.0C80.bin code.bin
    assert_same_file out/*.cas spelled.cas
}

test_both_speeds_are_found_unaided() {
    random_bytes 1 600 >code.bin
    for format in nascom-1200 nascom-300; do
        microtan encode code.bin@1000 --format $format -o $format.wav >/dev/null
        expect_status 0 microtan decode $format.wav --json -o $format
        assert_json stdout "[.files[] | .format, .status] == [\"$format\", \"ok\"]"
        assert_json stdout '.blocks == {good: 3, bad: 0}'
        assert_same_file $format/*.1000.bin code.bin
    done
}

test_a_file_that_holds_a_cas_is_not_taken_apart() {
    random_bytes 2 40 >small.bin
    microtan encode small.bin@2000 --format nascom-1200 -o small.cas >/dev/null
    for format in nascom-1200 bbc-1200; do
        microtan encode small.cas --from bin --at 1000 --format $format -o $format.wav >/dev/null
        expect_status 0 microtan decode $format.wav --json -o $format
        assert_json stdout "[.files[].format] == [\"$format\"]"
        assert_same_file "$(jq -r '.files[0].path' stdout)" small.cas
    done
}

test_a_wrong_sum_is_damage_and_gives_no_cas() {
    head -c 600 /dev/zero | tr '\0' A >code.bin
    microtan encode code.bin@1000 --format nascom-1200 -o tape.cas >/dev/null
    printf B | dd of=tape.cas bs=1 seek=600 conv=notrunc status=none
    expect_status 1 microtan decode tape.cas --json -o out
    assert_json stdout '[.files[].status] == ["damaged"] and .blocks == {good: 2, bad: 1}'
    assert_absent out/*.cas
}

# The numbers count down, so no later header says that the first block is missing.
test_the_loss_of_the_first_header_is_reported() {
    need_program sox
    random_bytes 3 600 >code.bin
    microtan encode code.bin@1000 --format nascom-1200 -o whole.wav >/dev/null
    sox whole.wav late.wav trim 7.6
    expect_status 1 microtan decode late.wav --json -o out
    assert_json stdout 'any(.files[]; .status == "damaged")'
    assert_same_file out/*.1100.bin <(tail -c +257 code.bin)
}

test_four_real_tapes_are_found_with_no_options() {
    for name in mastermind lunar-good lunar-hard-a lunar-hard-b; do
        need_shared recordings/real/nascom-$name-1200.wav
        microtan decode "$REAL/nascom-$name-1200.wav" --json -o $name >stdout 2>stderr || (($? == 1))
        assert_json stdout '[.files[].format] == ["nascom-1200"]'
    done
    # This recording stops after the first of nine blocks.
    assert_same_file <(head -c 256 mastermind/*.10D6.bin) "$REAL/truth/nascom-mastermind-1200.bin"
    assert_same_file lunar-good/*.1000.bin "$REAL/truth/nascom-lunar.bin"
}

# These two agree with each other, and with their sum, on three bytes that differ from the truth.
test_two_distorted_takes_make_one_file() {
    need_shared recordings/real/nascom-lunar-hard-{a,b}-1200.wav
    microtan decode "$REAL"/nascom-lunar-hard-{a,b}-1200.wav --json -o out >stdout 2>stderr || (($? == 1))
    assert_json stdout '.files | length == 1'
    local right
    right=$(count_right_blocks out/*.1000.bin "$REAL/truth/nascom-lunar.bin")
    ((right >= 15)) || fail "only $right blocks of 16 are right"
}

run_tests "$@"

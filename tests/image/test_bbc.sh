#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

# assert_file NAME TRUTH: the JSON in stdout has that file, sound and right.
assert_file() {
    assert_json stdout "any(.files[]; .name == \"$1\" and .status != \"damaged\")"
    assert_same_file "$(jq -r "first(.files[] | select(.name == \"$1\")).path" stdout)" "$2"
}

# Copy protection leaves files that are damaged by design, so the status may be 1.
decode_image() {
    microtan decode "$@" --json >stdout 2>stderr || (($? == 1)) || fail "$(cat stderr)"
}

test_recordings_of_a_real_bbc_micro_give_their_files() {
    local real=recordings/real
    need_shared $real/bbc-onefile-300.wav $real/bbc-twofiles-1200.wav
    expect_status 0 microtan decode "$SHARED/$real/bbc-onefile-300.wav" --json -o slow
    assert_json stdout '[.files[].format] == ["bbc-300"]'
    assert_file JUNIT300 "$SHARED/$real/truth/bbc-JUNIT.bin"
    expect_status 0 microtan decode "$SHARED/$real/bbc-twofiles-1200.wav" --json -o fast
    assert_json stdout '[.files[].format] == ["bbc-1200", "bbc-1200"]'
    assert_file JUNIT1200 "$SHARED/$real/truth/bbc-JUNIT.bin"
    assert_file FILE2 "$SHARED/$real/truth/bbc-FILE2.bin"
}

test_real_images_give_their_blocks() {
    for image in beebem-test.uef:6 joust.uef:9 swarm.csw:37 jetsetwilly.csw:95; do
        need_shared "acorn/${image%:*}"
        decode_image "$SHARED/acorn/${image%:*}"
        assert_json stdout ".blocks.good >= ${image#*:}"
    done
}

test_awkward_images_give_their_right_results() {
    local tapes=inputs/tapes name
    need_shared $tapes/bbc.1900.bin
    for name in two-stop-bits baud-changes numbered-backwards; do
        expect_status 0 microtan decode "$SHARED/$tapes/bbc-$name.uef" --json -o $name
        assert_json stdout '[.files[].status] == ["ok"] and .blocks == {good: 4, bad: 0}'
        assert_file PROG "$SHARED/$tapes/bbc.1900.bin"
    done
    expect_status 0 microtan decode "$SHARED/$tapes/bbc-numbered-backwards.uef"
    assert_contains stdout "numbering is odd"
    expect_status 1 microtan decode "$SHARED/$tapes/bbc-two-versions.uef" --json
    assert_json stdout '[.files[].status] == ["damaged", "damaged"]'
}

test_a_protected_tape_keeps_its_good_blocks_as_a_uef() {
    need_shared acorn/swarm.csw
    expect_status 1 microtan convert "$SHARED/acorn/swarm.csw" -o swarm.uef
    decode_image swarm.uef
    assert_json stdout '.blocks.good >= 37'
}

test_the_welcome_tape_keeps_every_block_through_wav_and_back() {
    need_shared acorn/welcome.uef
    microtan convert "$SHARED/acorn/welcome.uef" --rate 11025 -o welcome.wav
    microtan convert welcome.wav -o again.uef
    # The blocks' own bytes, headers and CRCs included, are those of the original image.
    cmp <(uef_blocks "$SHARED/acorn/welcome.uef") <(uef_blocks again.uef)
    assert_equal "$(uef_blocks again.uef | wc -l)" 283
}

# Prints each data chunk that is more than a dummy byte, as a line of decimal.
uef_blocks() {
    gzip -dcf "$1" | od -An -v -tu1 | awk '
        { for (i = 1; i <= NF; i++) byte[n++] = $i }
        END {
            for (at = 12; at < n; at += 6 + size) {
                size = byte[at + 2] + 256 * byte[at + 3]
                if (byte[at] != 0 || byte[at + 1] != 1 || size < 2) continue
                for (i = 0; i < size; i++) printf "%d ", byte[at + 6 + i]
                print ""
            }
        }'
}

test_minimodem_reads_our_1200_baud_tape() {
    need_program minimodem
    random_bytes 1 600 >data.bin
    microtan encode data.bin --at 1900 --format bbc-1200 --rate 48000 -o tape.wav >/dev/null
    minimodem --rx 1200 -M 2400 -S 1200 -8 -q -f tape.wav | od -An -v -tx1 | tr -d '\n' >heard
    for offset in 0 256 512; do
        assert_contains heard "$(od -An -v -tx1 -j $offset -N 256 data.bin | tr -d '\n')"
    done
}

test_an_inf_file_carries_name_and_addresses_onto_tape_and_back() {
    random_bytes 2 300 >game
    : >empty
    echo '$.Elite FF1900 FF8023' >game.inf
    echo 'END 0 0' >empty.inf
    microtan encode game empty --format bbc-300 -o tape.uef >/dev/null
    expect_status 0 microtan decode - --json -o files < <(gzip <tape.uef)
    assert_file Elite game
    assert_file END empty
    assert_equal "$(cat files/01-*.inf)" "Elite FFFF1900 FFFF8023 0000012C"
}

run_tests "$@"

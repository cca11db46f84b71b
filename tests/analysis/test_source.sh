#!/usr/bin/env bash
# The dollar signs in single quotes are the assembler's.
# shellcheck disable=SC2016
source "$(dirname "$0")/../support/support.sh"

# assert_reassembles INPUT [OPTION...]: leaves the source in out.s.
assert_reassembles() {
    microtan convert "$@" -o out.s --force 2>/dev/null
    microtan convert "$@" --fill 00 -o wanted.bin --force 2>/dev/null
    expect_status 0 cl65 -t none -o got.bin out.s
    assert_equal "$(cat stderr)" ""
    cmp wanted.bin got.bin || fail "the source of $* gives other bytes"
}

# random_code SEED PAGE: 512 bytes of random instructions of every addressing mode, with addresses
# in or near PAGE, so that they refer to each other and to the middles of instructions.
random_code() {
    random_bytes "$1" 768 | od -An -v -tu1 -w3 | LC_ALL=C awk -v page="$2" '
        BEGIN { n = split("10 232 169 165 181 182 161 177 133 150 208 16 173 189 190 185 141 254 32 32", op) }
        { i = $1 % n + 1; printf "\\0%03o", op[i] }
        i > 2 { printf "\\0%03o", $2 }
        i > 12 { printf "\\0%03o", $3 % 4 ? (page + $3 % 2) % 256 : 0 }
    ' | { printf '%b' "$(cat)"; } >code.bin
    head -c 512 code.bin
}

test_a_sample_has_labels_names_and_text() {
    assert_reassembles "$ROOT/samples/hello.hex"
    assert_matches out.s '^OPCHR += \$FE75'
    assert_matches out.s '^L0402: +lda L0410,x '
    assert_matches out.s '^ +jsr OPCHR +; 0407 20 75 FE$'
    assert_matches out.s '^ +bne L0402 '
    assert_matches out.s '\.byte ".*HELLO FROM THE MICROTAN 65"'
    microtan convert "$ROOT/samples/ripples.hex" --to s -o - >ripples.s
    assert_contains ripples.s GRAPHICS_ON
}

test_code_behind_an_indirect_jump_or_inline_text_is_found() {
    cat >in.s <<'END'
        .org $400
        jsr skip
        .byte "HI!", 2
        jmp (vector)
skip:   pla
        clc
        adc #4
        pha
        rts
vector: .addr there
there:  sta $BFF3
        lda $BFF3
        jmp $FC4B
END
    cl65 -t none -o in.bin in.s
    assert_reassembles in.bin --at 400 --entry 400
    assert_contains out.s '.byte $48,$49,$21,$02'
    assert_matches out.s 'jmp \(L0410\)'
    assert_matches out.s '^L0412: +sta GRAPHICS_OFF'
    assert_contains out.s 'lda KEYBOARD'
}

test_random_bytes_reassemble_wherever_they_lie() {
    local seed places=(0 80 1F0 400 BF00 FE00) place instructions=0
    for seed in $(seq 18); do
        place=${places[seed % 6]}
        if ((seed <= 6)); then
            random_bytes "$seed" 512 >in.bin
        else
            random_code "$seed" $((0x$place / 256)) >in.bin
        fi
        assert_reassembles in.bin --from bin --at "$place" --entry "$place"
        instructions=$((instructions + $(grep -cE '^(L....:)? +[a-z]{3} ' out.s || true)))
    done
    ((instructions > 300)) || fail "only $instructions instructions were traced"
}

test_gaps_and_all_64_kib_reassemble() {
    printf '0050 4C 00 90 A9 01\n9000 A5 53 8D 54 00 60\n' >gap.txt
    assert_reassembles gap.txt
    assert_contains out.s 'not part of the program'
    random_bytes 1 65536 >all.bin
    microtan convert all.bin --at 0 -o all.s 2>/dev/null
    cl65 -t none -o got.bin all.s 2>/dev/null
    assert_same_file all.bin got.bin
}

test_doubtful_bytes_are_marked() {
    need_program sox
    microtan encode "$ROOT/samples/ripples.hex" --format xbug-cuts --leader 2 -o whole.wav >/dev/null
    sox whole.wav first.wav trim 0 5 pad 0 0.2
    sox whole.wav rest.wav trim 5.2
    sox first.wav rest.wav holed.wav
    expect_status 1 microtan convert holed.wav -o out.s
    assert_contains stderr "marked DOUBTFUL"
    microtan decode holed.wav --json -o files >tape.json || true
    local first
    first=$(jq '.files[0].doubtful[0][0]' tape.json)
    (($(grep -c DOUBTFUL out.s) < 12)) || fail "too much is marked"
    grep -m1 DOUBTFUL out.s | grep -qE "; 0($(printf '%03X|%03X|%03X' "$first" $((first - 1)) $((first - 2))))" ||
        fail "the first doubtful byte, $first, is not marked"
    assert_matches out.s 'jmp PROMPT'
    cl65 -t none -o got.bin out.s
    assert_same_file got.bin files/*.bin
}

test_the_real_games_reassemble() {
    need_rom programs/invaders.m65 disks/games.img
    local game file
    for game in "$MICROTAN_TEST_ROMS"/programs/*.m65; do
        assert_reassembles "$game"
    done
    for file in $(seq 10); do
        assert_reassembles "$MICROTAN_TEST_ROMS/disks/games.img" --file "$file"
        (($(grep -cE '^(L....:)? +[a-z]{3} ' out.s) > 700)) || fail "file $file has little code"
    done
}

run_tests "$@"

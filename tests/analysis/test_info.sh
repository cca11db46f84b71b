#!/usr/bin/env bash
# The dollar signs in single quotes are the assembler's.
# shellcheck disable=SC2016
source "$(dirname "$0")/../support/support.sh"

info() {
    expect_status 0 microtan info "$@" --json
}

# assemble: standard input, at 0400, to in.bin. Sets `start` to the address of that label.
assemble() {
    { echo '.export start' && cat; } >in.s
    ca65 -I "$ROOT/samples" -o in.o in.s
    ld65 -t none -S 0x400 -Ln in.labels -o in.bin in.o
    start=$((0x$(awk '$3 == ".start" { print $2; exit }' in.labels)))
}

test_a_sample_is_described() {
    expect_status 0 microtan info "$ROOT/samples/hello.hex"
    assert_matches stdout '^machine code, [0-9]+ bytes at 0400-04.. \(hex\)$'
    assert_contains stdout "Entry    0400, as a guess"
    assert_contains stdout "HELLO FROM THE MICROTAN 65"
    info "$ROOT/samples/ripples.hex"
    assert_json stdout '.files[0] | .kind == "code" and .start == 1024 and .entry == 1024 and
        .entry_is_guess and .ram_kib == 8 and .roms == ["TANBUG"] and
        .hardware == ["TANEX", "chunky graphics"]'
}

test_basic_text_and_data_are_told_apart() {
    info "$ROOT/samples/wave.bas"
    assert_json stdout '.files[0] | .kind == "basic" and .start == 1025 and .entry == null and
        (.roms | index("BASIC")) and (.lines[0] | test("^[0-9]+ "))'
    microtan convert "$ROOT/samples/wave.bas" -o wave.bin 2>/dev/null
    info wave.bin --at 401
    assert_json stdout '.files[0].kind == "basic"'
    printf 'DEAR SIR,\rMY TAPE \033[2J WILL NOT LOAD, WHATEVER I DO WITH THE VOLUME.\r\0\0' >letter.bin
    info letter.bin --at 400
    assert_json stdout '.files[0] | .kind == "text" and .entry == null and
        .lines[0] == "DEAR SIR," and (.lines[1] | startswith("MY TAPE  [2J"))'
    local seed
    for seed in $(seq 12); do
        random_bytes "$seed" $((16 << seed % 10)) >noise.bin
        info noise.bin --at 400
        assert_json stdout '.files[0] | .kind == "data" and .entry == null'
    done
    head -c 4096 /dev/zero | tr '\0' '\352' >filler.bin
    info filler.bin --at 400
    assert_json stdout '.files[0].kind == "data"'
}

test_roms_and_cards_come_from_the_code() {
    assemble <<'END'
start:  lda $BFD1
        sta $BFE2
        sta $4000
        jsr $F022
        jmp $FC4B
        .byte $AD, $00, $BD ; data that would read the Combo module
END
    info in.bin --at 400
    assert_json stdout '.files[0] | .ram_kib == 47 and .roms == ["TANBUG", "XBUG"] and
        .hardware == ["TANEX", "TANRAM", "second 6522", "6551 serial port"]'
}

test_the_entry_is_found_behind_whatever_comes_first() {
    local sample prefix
    for sample in hello bounce ripples; do
        for prefix in '.res 16' '.res 40, $20' '.byte "HIGH SCORES: ABC 100", 13' \
            '.byte 1, 2, 4, 8, 16, 32, 64, 128' '.addr $0200, $0220, $0240, $0260' \
            $'wait_: dex\nbne wait_\nrts' $'put_: sta ($40),y\niny\nrts\n.byte $FF, $AA, $55'; do
            printf '%s\nstart:\n.scope\n.include "%s.s"\n.endscope\n' "$prefix" "$sample" >source.txt
            assemble <source.txt
            info in.bin --at 400
            [[ $(jq '.files[0].entry' stdout) == "$start" ]] ||
                fail "$sample behind '$prefix' starts at $start, not: $(jq -c '.files[0].guesses' stdout)"
        done
    done
}

write_program_with_its_subroutines_first() {
    assemble <<'END'
print:  lda text,x
        beq done
        jsr $FE75
        inx
        bne print
done:   rts
key:    jsr $FDFA
        lda $01
        rts
text:   .byte "PRESS A KEY", 13, 0
start:  lda #0
        sta $40
again:  ldx #0
        jsr print
        jsr key
        inc $40
        lda $40
        jsr $FF0B
        jmp again
END
}

test_a_longer_program_left_over_at_the_end_of_a_save_is_passed_over() {
    assemble <<'END'
first:  sta $40
        rts
start:  lda #0
        jsr first
.scope
.include "bounce.s"
.endscope
.scope
.include "ripples.s"
.endscope
END
    info in.bin --at 400
    assert_json stdout ".files[0].entry == $start"
}

test_encode_and_run_suggest_the_entry() {
    write_program_with_its_subroutines_first
    local hint
    hint=$(printf 'A better guess is %04X: to use it, add --entry %X' "$start" "$start")
    expect_status 0 microtan encode in.bin --at 400 -o in.wav
    assert_contains stderr "$hint"
    expect_status 0 microtan run in.bin --at 400 --screen
    assert_contains stderr "$hint"
    expect_status 0 microtan run in.bin --at 400 --entry "$(printf %X "$start")" --screen
    assert_equal "$(cat stderr)" ""
    assert_contains stdout "PRESS A KEY"
    expect_status 0 microtan run "$ROOT/samples/bounce.hex" --screen
    assert_equal "$(cat stderr)" ""
}

test_a_rom_starts_at_its_reset_vector() {
    assemble <<'END'
        .org $FE00
        .scope
        .include "bounce.s"
        .endscope
start:  lda #1
        sta $40
        lda #2
        sta $41
        jmp start
        .res $FFFC - *, $FF
        .addr start, start
END
    info in.bin --at FE00
    assert_json stdout ".files[0].guesses == [$start]"
}

test_each_file_of_a_tape_is_described() {
    microtan encode "$ROOT/samples/hello.hex" "$ROOT/samples/wave.bas" --format xbug-fast \
        --leader 2 -o two.wav >/dev/null
    info two.wav
    assert_json stdout '[.files[] | [.number, .name, .kind, .type, .damaged]] ==
        [[1, "HELLO", "code", "xbug-fast", false], [2, "WAVE", "basic", "xbug-fast", false]]'
    info two.wav --file 2
    assert_json stdout '[.files[].number] == [2]'
    expect_status 2 microtan info two.wav --file 3
    assert_contains stderr "two.wav: has no file 3"
    head -c $(($(stat -c %s two.wav) * 3 / 4)) two.wav >cut.wav
    expect_status 1 microtan info cut.wav
    assert_contains stdout "(xbug-fast, damaged)"
}

test_a_raw_binary_is_assumed_to_lie_at_0400() {
    microtan convert "$ROOT/samples/bounce.hex" -o bounce.bin 2>/dev/null
    info bounce.bin
    assert_contains stderr "0400 is assumed"
    assert_json stdout '.files[0].entry == 1024'
    expect_status 2 microtan info nothing.bin
    assert_contains stderr nothing.bin
}

test_the_kinds_of_the_real_snapshots() {
    need_rom programs/invaders.m65
    local game kind
    for game in "$MICROTAN_TEST_ROMS"/programs/*.m65; do
        case $game in
        */hangman.m65 | */llander.m65 | */othello.m65) kind=basic ;;
        */blibble.m65) kind=data ;; # a machine just switched on, with noise in its RAM
        *) kind=code ;;
        esac
        info "$game"
        assert_json stdout ".files[0].kind == \"$kind\""
    done
}

# check_disk_entries IMAGE KNOWN_FAILURES: each file, as a bare binary, against its directory.
check_disk_entries() {
    local image=$MICROTAN_TEST_ROMS/disks/$1 number name start entry guess
    info "$image"
    jq -r '.files[] | "\(.number) \(.name) \(.start) \(.entry)"' stdout >files.txt
    while read -r number name start entry; do
        # The disk says 0400, which is a subroutine and falls back into the monitor.
        [[ $name != ROCKS ]] || entry=$((0x0D30))
        microtan convert "$image" --file "$number" -o "$number.bin" 2>/dev/null
        info "$number.bin" --at "$(printf %X "$start")"
        guess=$(jq '.files[0].entry' stdout)
        [[ $guess != "$entry" ]] || continue
        [[ " $2 " == *" $name "* ]] || fail "$name starts at $entry, not $guess"
        printf 'KNOWN FAILURE: %s starts at %04X, and the guess is %04X\n' "$name" "$entry" "$guess"
    done <files.txt
}

test_the_entries_of_the_games_disk() {
    need_rom disks/games.img
    check_disk_entries games.img ""
    assert_equal "$(wc -l <files.txt)" 10
}

test_the_entries_of_the_system_disk() {
    need_rom disks/tandos_master.img
    check_disk_entries tandos_master.img "CREATE FORMAT"
    assert_equal "$(wc -l <files.txt)" 16
}

run_tests "$@"

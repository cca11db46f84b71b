#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"
source "$(dirname "$0")/loading.bash"

# A snapshot that was stopped in a subroutine, and needs its registers, page zero, the stack and the
# screen in order to finish the word that it was writing.
write_snapshot() {
    cat >state.txt <<'END'
0050 4F 4B 06 02
01FC 00 00 0F 04
0200 52 45 53 55 4D 45
0400 91 52 C8 8A 91 52 60
0410 A5 50 8D 09 02 A5 51 8D 0A 02 4C 1A 04
END
    microtan convert state.txt -o state.m65 2>/dev/null
    # Cell 12 is chunky; PC 0400, P 20, A 'D', X '!', Y 00, S FD.
    printf '\x10' | dd of=state.m65 bs=1 seek=8193 conv=notrunc status=none
    printf '\x00\x04\x20D!\x00\xFD' | dd of=state.m65 bs=1 seek=8256 conv=notrunc status=none
}

test_a_snapshot_goes_on_from_a_tape_of_each_format() {
    write_snapshot
    local format
    for format in loadc0 xbug-cuts xbug-fast turbo "turbo --via xbug-fast --run"; do
        # shellcheck disable=SC2086 # the options are words
        microtan encode state.m65 --format $format -o tape.wav --force >steps 2>/dev/null
        follow_instructions steps tape.wav --screen >screen
        assert_equal "$format: $(head -n 1 screen)" "$format: RESUMED! OK ⠠"
    done
}

test_entry_moves_the_program_counter() {
    write_snapshot
    microtan encode state.m65 --entry 410 --format xbug-fast --verify -o tape.wav >steps 2>/dev/null
    follow_instructions steps tape.wav --screen >screen
    assert_equal "$(head -n 1 screen)" "RESUME   OK ⠠"
}

test_a_snapshot_goes_on_after_send() {
    write_snapshot
    microtan run --pty port --ram 8 --trace - --trace-range 41A-41A >trace 2>/dev/null &
    wait_for test -e port
    expect_status 0 microtan send state.m65 --port port --run
    wait_for test -s trace
    assert_matches trace '041A .* A=4B X=21 Y=01 S=FF'
}

test_real_games_go_on_from_tape() {
    need_rom microtan.rom programs/adventure.m65 programs/hangman.m65
    local rom=(--rom "$MICROTAN_TEST_ROMS/microtan.rom")
    microtan encode "$MICROTAN_TEST_ROMS/programs/adventure.m65" --format turbo --via xbug-fast \
        -o code.wav >steps 2>/dev/null
    KEYS='\p\pGET LAMP\rINVENTORY\r' follow_instructions steps code.wav "${rom[@]}" --screen >screen
    assert_contains screen "You are carrying: a small brass"
    microtan encode "$MICROTAN_TEST_ROMS/programs/hangman.m65" -o basic.wav >steps 2>/dev/null
    KEYS='\p\p\p\p' follow_instructions steps basic.wav "${rom[@]}" --screen >screen
    assert_contains screen "HANGMAN"
}

run_tests "$@"

#!/usr/bin/env bash
# `send` and `receive` against MAME's 6502 and 6551, which we did not write.
source "$(dirname "$0")/../support/support.sh"

# round_trip ROM SIZE MAME_OPTION...
round_trip() {
    need_shared tools/mame-tanex
    need_program mame
    local last
    printf -v last %X $((0x400 + $2 - 1))
    random_bytes 6 "$2" >program.bin
    "$SHARED/tools/mame-tanex" --rom "$1" --seconds 200 --pty port "${@:3}" hangup "save:400-$last=memory.bin" >screen &
    trap 'rm -f port; wait' EXIT # MAME ends when the link goes
    wait_for test -L port
    microtan send program.bin --at 400 --port port
    microtan receive "400-$last" --port port -o back.bin
    rm port
    wait $!
    assert_same_file memory.bin program.bin
    assert_same_file back.bin program.bin
}

test_our_monitor_takes_a_program_in_mame() {
    round_trip "$MICROTAN_BUILD/generated/6502/rom.bin" 1000
}

test_the_real_tanbug_takes_7k_in_mame() {
    need_rom microtan.rom
    round_trip "$MICROTAN_TEST_ROMS/microtan.rom" 7168
}

test_our_monitor_is_reached_in_mame_without_110_baud() {
    round_trip "$MICROTAN_BUILD/generated/6502/rom.bin" 7168 --no-110
}

test_the_real_tanbug_is_reached_in_mame_without_110_baud() {
    need_rom microtan.rom
    round_trip "$MICROTAN_TEST_ROMS/microtan.rom" 7168 --no-110
}

run_tests "$@"

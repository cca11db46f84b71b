#!/usr/bin/env bash
# Turbo tapes through the commands, and on an emulator that we did not write.
source "$(dirname "$0")/../support/support.sh"

readonly IMAGES=$MICROTAN_BUILD/generated/6502

# noise_tape OPTION...: makes tape.wav of noise.bin, which fills TANEX's 7 KiB.
noise_tape() {
    random_bytes 1 7168 >noise.bin
    expect_status 0 microtan encode noise.bin --at 400 --format turbo --name NOISE -o tape.wav "$@"
}

# hurt_tape WAV SECONDS: copies tape.wav, less 5 ms at that time before its end.
hurt_tape() {
    need_program sox
    sox tape.wav "$1" trim 0 "-$2" 0.005
}

# mame_load WAV STEP...: the steps fetch the loader. Leaves the screen in stdout.
mame_load() {
    need_shared tools/mame-tanex
    need_program mame
    expect_status 0 "$SHARED/tools/mame-tanex" --seconds 40 --tape "$@" wait:1 idle wait:2 \
        'type:G146\r' wait:1 idle save:400-1FFF=loaded.bin
}

mame_load_with_loadc0() {
    need_shared firmware/tanex-cassette.bin
    mame_load "$1" --rom "$IMAGES/rom.bin" "poke:$SHARED/firmware/tanex-cassette.bin@50" \
        play wait:1 'type:G50\r'
}

test_each_carrier_loads_and_decodes_to_the_program_alone() {
    random_bytes 2 600 >small.bin
    local via
    for via in loadc0 xbug-cuts xbug-fast; do
        expect_status 0 microtan encode small.bin --at 500 --format turbo --via "$via" --verify \
            -o "$via.wav"
        expect_status 0 microtan decode "$via.wav" --json -o "$via"
        assert_json stdout '[.files[] | [.format, .start, .status]] == [["turbo", 1280, "ok"]]'
        assert_same_file "$(jq -r '.files[0].path' stdout)" small.bin
    done
}

test_a_program_over_the_loader_is_refused() {
    random_bytes 3 16 >low.bin
    expect_status 2 microtan encode low.bin --at 140 --format turbo -o tape.wav
    assert_contains stderr "0146-01FF holds the turbo loader"
    assert_absent tape.wav
}

test_damage_is_reported_by_decode_and_by_the_machine() {
    noise_tape --via xbug-fast
    hurt_tape hurt.wav 5
    expect_status 1 microtan decode hurt.wav --json
    assert_json stdout '[.files[] | [.status, (.doubtful[] | .[1] - .[0])]] == [["damaged", 255]]'
    expect_status 1 microtan verify hurt.wav
    assert_contains stdout ERROR
}

test_two_damaged_takes_make_a_whole() {
    noise_tape --via xbug-fast
    hurt_tape hurt.wav 5
    hurt_tape other.wav 8
    expect_status 0 microtan decode hurt.wav other.wav --json -o out
    assert_json stdout '[.files[].status] == ["repaired"]'
    assert_same_file "$(jq -r '.files[0].path' stdout)" noise.bin
}

# version1.csw holds the exact pulses of a tape of version1.hex: two packed segments, a plain one
# and an entry point. It must never be made again.
test_version_1_stays_readable() {
    local tape=$ROOT/tests/turbo/version1.csw program=$ROOT/tests/turbo/version1.hex address
    expect_status 0 microtan decode "$tape" --json -o out
    assert_json stdout '[.files[] | [.start, .end, .status]] ==
        [[1024, 1723, "ok"], [2048, 2087, "ok"], [4096, 4495, "ok"]]'
    for address in 0400 0800 1000; do
        expect_status 0 microtan verify "$tape" --against out/*".$address.bin" --at "$address"
    done
    expect_status 0 microtan verify "$tape" --against "$program"
}

test_mame_loads_it_inverted_off_speed_and_filtered() {
    need_program sox
    noise_tape
    local effects
    for effects in "vol -1 speed 1.03 lowpass 7000" "speed 0.97 lowpass 7000"; do
        xargs sox tape.wav worn.wav <<<"$effects"
        mame_load_with_loadc0 worn.wav
        assert_lacks stdout ERROR
        assert_same_file loaded.bin noise.bin
    done
}

test_mame_refuses_a_damaged_tape_on_its_screen() {
    noise_tape
    hurt_tape hurt.wav 5
    mame_load_with_loadc0 hurt.wav
    assert_matches stdout '^ERROR$'
}

test_mame_unpacks_a_real_game_behind_the_real_xbug() {
    need_rom microtan.rom programs/invaders.m65
    microtan convert "$MICROTAN_TEST_ROMS/programs/invaders.m65" --range 400-1FFF -o game.hex
    microtan encode game.hex --format turbo --via xbug-fast --name GAME -o tape.wav >/dev/null 2>&1
    mame_load tape.wav --rom "$MICROTAN_TEST_ROMS/microtan.rom" 'type:F\rF,GAME\r' play
    cmp -n 7168 -i 0:1024 loaded.bin "$MICROTAN_TEST_ROMS/programs/invaders.m65"
}

run_tests "$@"

#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"
source "$(dirname "$0")/devices.bash"

test_a_played_program_loads_in_mame_with_the_original_loader() {
    need_shared tools/mame-tanex firmware/tanex-cassette.bin
    need_program mame
    isolate_sound
    file_device default 44100 1
    random_bytes 1 64 >program.bin
    expect_status 0 microtan play program.bin --at 400 --leader 3
    assert_contains stdout "type G50 and Return"
    assert_contains stderr "with no breaks"
    "$SHARED/tools/mame-tanex" --tape played.wav --seconds 20 \
        "poke:$SHARED/firmware/tanex-cassette.bin@50" play wait:1 go:50 idle save:400-43F=loaded.bin
    assert_same_file loaded.bin program.bin
}

test_a_recording_is_played_whole_and_unchanged_and_then_silence() {
    need_program sox
    isolate_sound
    file_device default 44100 2
    sox -R -n -r 44100 -b 16 -c 2 tape.wav synth 0.3 sine 2400 sine 1200 vol 0.5
    expect_status 0 microtan play - <tape.wav
    sox tape.wav -t raw tape.raw
    sox played.wav -t raw played.raw
    cmp -n "$(wc -c <tape.raw)" tape.raw played.raw
    (($(soxi -s played.wav) >= 13230 + 22050)) || fail "no silence was played after the tape"

    expect_status 0 microtan play tape.wav --channel right --invert
    sox -D tape.wav -t raw expected.raw remix 2v-1 2v-1
    sox played.wav -t raw played.raw
    cmp -n "$(wc -c <expected.raw)" expected.raw played.raw
}

test_recordings_images_and_piped_programs_play_at_the_rate_of_the_device() {
    isolate_sound
    file_device default 48000 2
    random_bytes 2 100 >program.bin
    local tape=(--at 400 --format bbc-1200 --leader 1)
    microtan encode program.bin "${tape[@]}" --rate 22050 -o tape.flac >/dev/null
    microtan encode program.bin "${tape[@]}" -o tape.uef >/dev/null
    for input in tape.flac tape.uef -; do
        [[ $input == - ]] && options=("${tape[@]}") || options=()
        expect_status 0 microtan play "$input" --rate 48000 "${options[@]}" < <(cat program.bin)
        assert_matches stdout '\*LOAD "PROG(RAM)?"'
        expect_status 0 microtan decode played.wav --json -o "from$input"
        assert_json stdout '.files[0].status == "ok"'
        assert_same_file "$(jq -r '.files[0].path' stdout)" program.bin
    done
}

test_the_tone_is_steady_at_the_level_of_a_tape() {
    need_program sox
    isolate_sound
    file_device default 44100 1
    expect_status 0 microtan play --tone --seconds 1 --level 50% --shape sine
    sox played.wav -n trim 0.1 0.8 stat 2>figures
    assert_matches figures 'Maximum amplitude: +0\.(499|500)'
    assert_matches figures 'Rough +frequency: +23[67]'
    expect_status 2 microtan play
    assert_contains stderr "--tone"
}

test_a_device_is_chosen_by_number_or_part_of_its_name() {
    isolate_sound
    file_device default 44100 1
    file_device deck_one 44100 1
    file_device deck_two 44100 1
    expect_status 0 microtan devices
    assert_matches stdout '[0-9]+ .*44100 +deck_two \(ALSA\)'
    assert_equal "$(cat stderr)" ""
    expect_status 0 microtan devices --json
    number=$(jq '.devices[] | select(.name == "deck_two") | .number' stdout)
    for choice in "$number" K_TWO deck_two; do
        expect_status 0 microtan play --tone --seconds 0.1 --device "$choice"
        assert_contains stderr "Playing on deck_two"
    done
    expect_status 2 microtan play --tone --device deck_
    assert_contains stderr "fits 2 sound devices"
    expect_status 2 microtan play --tone --device gramophone
    assert_contains stderr "microtan devices"
    expect_status 2 microtan record --device 99999999999999999999
    assert_contains stderr "there is no sound device"
}

test_a_device_that_stops_is_an_error_for_play_and_record() {
    need_program pulseaudio pactl
    isolate_sound
    pulse_loop
    local server=$! player recorder status=0
    timeout -s KILL 100 microtan record -o capture.wav 2>recorder.log &
    recorder=$!
    timeout -s KILL 100 microtan play --tone 2>player.log &
    player=$!
    wait_for grep -q "Playing on" player.log
    wait_for has_grown_past capture.wav 100000
    kill -STOP "$server"
    wait "$player" || status=$?
    wait "$recorder" || status+=" $?"
    kill -CONT "$server"
    assert_equal "$status" "1 2"
    assert_contains player.log "has stopped; see that it is plugged in"
    assert_contains recorder.log "what came before is kept"
}

test_a_device_that_pauses_is_found_out_by_the_clock() {
    need_program pulseaudio pactl sox
    isolate_sound
    pulse_loop
    sox -R -n -r 48000 -b 16 tone.wav synth 6 sine 2400 vol 0.5
    microtan play tone.wav 2>stderr >stdout &
    local player=$! status=0
    wait_for grep -q "Playing on" stderr
    sleep 3
    pactl suspend-sink loop 1
    sleep 0.5
    pactl suspend-sink loop 0
    wait "$player" || status=$?
    assert_equal "$status" 1
    assert_contains stderr "the sound had"
}

test_with_no_device_there_is_one_clear_line() {
    isolate_sound
    # Opening this makes ALSA complain, as it does of all the cards that a computer lacks.
    echo 'pcm.default { type plug; slave.pcm "missing" }' >alsa.conf
    microtan devices >/dev/null 2>&1 && skip "this computer has a sound device outside ALSA"
    expect_status 1 microtan devices
    assert_equal "$(wc -l <stderr)" 1
    for command in "play --tone" record; do
        # shellcheck disable=SC2086
        expect_status 2 microtan $command
        assert_contains stderr "no sound device can"
        assert_equal "$(wc -l <stderr)" 1
    done
    assert_equal "$(find . -name '*.wav')" ""

    : >alsa.conf
    expect_status 2 microtan play --tone
    assert_contains stderr "no sound device can"
    assert_equal "$(wc -l <stderr)" 1
}

run_tests "$@"

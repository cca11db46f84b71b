#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"
source "$(dirname "$0")/devices.bash"

RAMP=recordings/mame/xbug-fast-ramp

hear_the_ramp() {
    need_program sox
    need_shared "$RAMP.flac"
    isolate_sound
    file_device default 44100 2
    hear "$SHARED/$RAMP.flac" 44100 2
}

has_saved_files() {
    compgen -G "$1" >/dev/null
}

# The header claims no more than the file holds, and misses at most one block.
assert_valid_capture() {
    local unclaimed=$(($(wc -c <"$1") - 44 - 4 * $(soxi -s "$1")))
    ((unclaimed >= 0 && unclaimed <= $2)) || fail "the header is $unclaimed bytes out"
}

test_a_shared_recording_is_recovered_and_every_sample_is_saved() {
    hear_the_ramp
    expect_status 0 microtan record --seconds 8 -o capture.wav --into files
    assert_matches stdout '1 .* xbug-fast +RAMP  \.A +0400-04FF +256 +ok +files/01-RAMP.0400.bin'
    assert_same_file files/01-RAMP.0400.bin "$SHARED/$RAMP.0400.bin"
    assert_equal "$(soxi -s capture.wav)" $((8 * 44100))
    cmp -i 44:0 -n $((7 * 44100 * 4)) capture.wav heard.raw

    expect_status 2 microtan record --seconds 1 -o capture.wav
    assert_contains stderr "--force"
    assert_equal "$(soxi -s capture.wav)" $((8 * 44100))
    expect_status 0 microtan record --seconds 8 --into files
    assert_same_file files/02-RAMP.0400.bin "$SHARED/$RAMP.0400.bin"
    has_saved_files 'files/capture-*.wav'
}

test_a_second_take_replaces_a_damaged_file() {
    hear_the_ramp
    sox -R "$SHARED/$RAMP.flac" cut.wav trim 0 2.8 pad 0 12
    sox -R cut.wav "$SHARED/$RAMP.flac" both.wav
    hear both.wav 44100 2
    expect_status 0 microtan record --seconds 25 -o capture.wav --into files
    assert_matches stdout '^ +1 .*damaged'
    assert_equal "$(ls files)" 01-RAMP.0400.bin
    assert_same_file files/01-RAMP.0400.bin "$SHARED/$RAMP.0400.bin"
}

test_the_capture_can_be_piped() {
    hear_the_ramp
    microtan record --seconds 8 -o - 2>announced | microtan decode - --json >decoded
    assert_contains announced "RAMP  .A"
    assert_json decoded '.files[0].status == "ok"'
}

test_silence_is_a_failure_with_advice() {
    isolate_sound
    file_device default 44100 2
    expect_status 1 microtan record --seconds 1 -o capture.wav
    assert_contains stderr "no signal: check the cable"
}

test_the_capture_is_valid_after_an_interrupt_or_a_kill() {
    hear_the_ramp
    for signal in TERM KILL; do
        microtan record -o "$signal.wav" --into "$signal" >stdout 2>stderr &
        wait_for has_saved_files "$signal/01-*"
        kill "-$signal" $!
        status=0
        wait $! || status=$?
        if [[ $signal == TERM ]]; then
            assert_equal "$status" 0
            assert_valid_capture TERM.wav 0
        fi
        assert_valid_capture "$signal.wav" 16384
        cmp -i 44:0 -n $((5 * 44100 * 4)) "$signal.wav" heard.raw
    done
}

test_a_full_disk_keeps_what_came_before() {
    hear_the_ramp
    (
        ulimit -f 1401
        expect_status 2 microtan record -o capture.wav --into files
    )
    assert_contains stderr "capture.wav: cannot write"
    assert_valid_capture capture.wav 0
    assert_equal "$(soxi -s capture.wav)" $((87 * 4096))
    assert_same_file files/01-RAMP.0400.bin "$SHARED/$RAMP.0400.bin"
}

# The decoder is stalled on purpose, by a full pipe, when it announces the file.
test_a_program_goes_round_a_real_time_loop_and_a_stalled_decoder_drops_nothing() {
    need_program pulseaudio pactl
    isolate_sound
    pulse_loop
    mkfifo announcements
    exec 3<>announcements
    dd if=/dev/zero of=announcements oflag=nonblock bs=1 2>/dev/null || true
    microtan record -o capture.wav --into files >announcements 2>recorder.log &
    recorder=$!
    wait_for test -s capture.wav
    random_bytes 3 200 >program.bin
    expect_status 0 microtan play program.bin --at 400 --format xbug-fast --leader 2
    wait_for test -e files/01-PROGRA.0400.bin
    assert_same_file files/01-PROGRA.0400.bin program.bin

    wait_for has_grown_past capture.wav $(($(wc -c <capture.wav) + 300000))
    head -c 16384 <&3 >/dev/null
    kill -TERM "$recorder"
    wait "$recorder" || fail "$(cat recorder.log)"
    assert_lacks recorder.log "lost samples"
}

test_an_underrun_is_reported() {
    need_program pulseaudio pactl sox
    isolate_sound
    pulse_loop
    sox -R -n -r 44100 -b 16 tone.wav synth 1.5 sine 2400 vol 0.5
    expect_status 1 microtan play - < <(head -c 88244 tone.wav && sleep 3 && tail -c +88245 tone.wav)
    assert_contains stderr "underrun at 0:01"
}

run_tests "$@"

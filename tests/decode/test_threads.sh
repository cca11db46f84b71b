#!/usr/bin/env bash
# What decode reports does not depend on its threads, or on the processor's vectors.
source "$(dirname "$0")/../support/support.sh"
source "$(dirname "$0")/tapes.bash"

readonly RECORDINGS=(side.wav holed.wav turbo.wav)

# The first is too long to be decoded beside the others.
make_recordings() {
    need_program sox jq
    make_tape slow 300 --leader 2
    make_tape fast 1500 --format xbug-fast --leader 2
    make_tape turbo 600 --format turbo --via xbug-fast --leader 2
    make_hole fast.wav 6 0.05 holed.wav
    sox -R -r 22050 -n hiss.wav synth 61 whitenoise vol 0.02
    sox -R slow.wav holed.wav tape.wav
    sox -R -m tape.wav hiss.wav side.wav
}

test_any_number_of_threads_gives_the_same_report() {
    make_recordings
    MICROTAN_THREADS=1 expect_status 1 microtan decode "${RECORDINGS[@]}" --json
    assert_json stdout '[.files[].status] == ["ok", "damaged", "ok"]'
    mv stdout alone
    MICROTAN_THREADS=5 expect_status 1 microtan decode "${RECORDINGS[@]}" --json
    assert_same_file stdout alone

    # CI compares a build that has only the portable loops with one that has the wide ones too.
    if [[ ${MICROTAN_OTHER_BUILD:-} ]]; then
        expect_status 1 "$MICROTAN_OTHER_BUILD/microtan" decode "${RECORDINGS[@]}" --json
        assert_same_file stdout alone
    fi
}

run_tests "$@"

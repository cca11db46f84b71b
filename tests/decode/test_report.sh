#!/usr/bin/env bash
# The data in a report. tests/web/test_report.js looks at reports in a browser.
source "$(dirname "$0")/../support/support.sh"
# shellcheck source=tapes.bash
source "$ROOT/tests/decode/tapes.bash"
need_program jq sox

# extract PAGE: writes its data to data.json.
extract() {
    sed -n 's|^<script type="application/json" id="data">\(.*\)</script>$|\1|p' "$1" >data.json
}

test_a_piped_tape_has_its_bytes_traces_and_sound() {
    make_tape one 120
    make_hole one.wav 7 0.5 holed.wav
    expect_status 1 microtan decode - -o out --json --report report.html < <(cat holed.wav)
    extract report.html
    assert_equal "$(jq -c '[.tape.files[0].bytes[][0]]' data.json)" \
        "$(od -An -v -tu1 out/*.bin | jq -sc .)"
    assert_json data.json '.tape.recordings[0].traces[0] | length > 20'
    assert_json data.json '.sound[0].envelopes[0].letters | length > 1000 and test("A{50}")'
    assert_json data.json ".sound[0].waveforms | length >= $(jq \
        '[.files[0].doubtful[] | .[1] - .[0] + 1] | add' stdout)"
}

test_code_and_basic_have_lines_and_meanings() {
    microtan encode "$ROOT/samples/hello.hex" "$ROOT/samples/wave.bas" --format xbug-cuts \
        --rate 22050 -o both.wav >/dev/null
    make_hole both.wav 8 0.1 holed.wav
    expect_status 1 microtan decode holed.wav --report report.html
    extract report.html
    assert_json data.json '.tape.files | any(.[0].lines[]; .[2] == "jsr OPCHR")'
    assert_json data.json '.tape.files[1].lines[0][2] | startswith("10 ")'
    assert_json data.json '[.tape.files[0].candidates[].values[].meaning] | length > 0 and all'
}

test_another_machines_code_is_not_taken_for_the_6502s() {
    make_tape one 40 --format nascom-1200
    expect_status 0 microtan decode one.wav --report report.html
    extract report.html
    assert_json data.json '.tape.files[0] | .size == 40 and (has("lines") | not)'
}

test_a_recording_that_cannot_be_read_has_no_sound() {
    mkdir tapes
    make_tape one 20
    mv one.wav tapes/
    head -c 30 tapes/one.wav >tapes/cut.wav
    expect_status 2 microtan decode tapes --report report.html
    extract report.html
    assert_json data.json '.sound | map(has("envelopes")) == [false, true]'
}

run_tests "$@"

#!/usr/bin/env bash
# Opens reports in a real browser. probe.js uses the page there, and notes what it finds.
source "$(dirname "$0")/../support/support.sh"
# shellcheck source=tapes.bash
source "$ROOT/tests/decode/tapes.bash"
need_program chromium jq sox

# browse URL: writes the page, once its scripts have run, to dom.html.
browse() {
    local options=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --disable-dev-shm-usage
        --user-data-dir="$PWD/profile" --enable-logging=stderr)
    ((EUID != 0)) || options+=(--no-sandbox) # Chromium does not start as root without it
    chromium "${options[@]}" --dump-dom "$1" >dom.html 2>browser.log
}

# probe PAGE: writes the findings to found.json.
probe() {
    { cat "$1" && echo "<script>" && cat "$ROOT/tests/decode/probe.js" && echo "</script>"; } \
        >probed.html
    if ! browse "file://$PWD/probed.html"; then
        browse about:blank || skip_outside_ci "needs a Chromium that can start here"
        fail "Chromium failed on the report"
    fi
    assert_lacks browser.log CONSOLE # an exception, or a fetch that the page's policy refused
    sed -n 's/.*<pre id="found">\([^<]*\)<.*/\1/p' dom.html | base64 -d >found.json
}

test_a_piped_tape_with_a_hole_shows_plots_bytes_and_waveforms() {
    make_tape one 120
    make_hole one.wav 7 0.5 holed.wav
    expect_status 1 microtan decode - -o out --json --report report.html < <(cat holed.wav)
    probe report.html

    assert_json found.json '.plots == ["Timeline", "Level", "Speed", "Signal to noise", "Confidence"]'
    assert_json found.json '.linePoints | length == 3 and min > 20'
    assert_equal "$(jq -r .hex found.json)" \
        "$(od -An -v -tx1 out/*.bin | tr -d ' \n' | tr a-f A-F)"
    assert_equal "$(jq -c '[.doubtful[].address]' found.json)" \
        "$(jq -c '[.files[0].doubtful[] | range(.[0]; .[1] + 1)]' stdout)"
    assert_json found.json '.colours > 1 and all(.doubtful[]; .points > 500)'
    # The tone is there at the hole's edge, and not in its middle.
    assert_json found.json '.doubtful | .[0].height > 60 and .[length / 2 | floor].height < 5'
}

test_code_is_disassembled_and_each_candidate_has_its_meaning() {
    microtan encode "$ROOT/samples/hello.hex" --rate 22050 -o hello.wav >/dev/null
    make_hole hello.wav 8 0.1 holed.wav
    expect_status 1 microtan decode holed.wav --report report.html
    probe report.html
    assert_json found.json 'any(.lines[]; test("^0407 .* jsr "))'
    assert_json found.json 'all(.doubtful[]; .line | contains(" ? "))'
    assert_json found.json '[.doubtful[].meanings[]] | length > 0 and all(startswith(".byte"))'
}

test_basic_is_listed_as_text() {
    printf '%s\n' '10 PRINT "<i>ONE</i>"' '20 PRINT "THE LINE THAT THE HOLE IS IN, WHICH IS LONG"' \
        '30 END' >one.bas
    microtan encode one.bas --format xbug-cuts --rate 22050 -o one.wav >/dev/null
    make_hole one.wav 7.6 0.1 holed.wav
    expect_status 1 microtan decode holed.wav --report report.html
    probe report.html
    assert_json found.json '.lines[0] == "0401   10 PRINT \"<i>ONE</i>\"" and .strayElements == 0'
    assert_json found.json '.lines | map(contains(" ? ")) == [false, true, false]'
    assert_json found.json '[.doubtful[].meanings[]] | length > 0 and all(startswith("20 PRINT"))'
}

test_bytes_of_unsure_place_are_told_from_unreadable_ones() {
    make_tape one 400 --format xbug-fast
    make_hole one.wav 6 0.3 once.wav
    make_hole once.wav 7 0.3 holed.wav
    expect_status 1 microtan decode holed.wav --json --report report.html
    probe report.html
    assert_json found.json ".unplaced > 50 and
        .unplaced == $(jq '[.files[0].unplaced[] | .[1] - .[0] + 1] | add' stdout)"
    assert_json found.json '.text | contains("Unreadable: ") and contains("place unsure: ")'
}

test_names_from_tapes_and_files_stay_text() {
    local recording='<img src=x onerror=alert(1)>.wav'
    make_tape one 20 --format bbc-1200 --name '</script>'
    make_tape two 20 --format bbc-1200 --name '<!--<i>"&'
    sox one.wav two.wav "$recording"
    microtan decode "$recording" --report report.html >/dev/null 2>&1
    probe report.html
    assert_json found.json '.headings == ["'"$recording"'", "1. </script>", "2. <!--<i>\"&"]'
    assert_json found.json '.strayElements == 0'
}

test_a_recording_without_files_still_has_a_report() {
    sox -R -n -r 8000 noise.wav synth 2 whitenoise gain -6
    expect_status 1 microtan decode noise.wav --report report.html
    probe report.html
    assert_json found.json '.text | contains("No files found") and contains("--format raw")'
}

run_tests "$@"

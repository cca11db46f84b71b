#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"
# shellcheck source=tapes.bash
source "$ROOT/tests/decode/tapes.bash"
need_program jq sox

test_the_json_keeps_the_contract() {
    make_tape ramp 256 --format xbug-fast --name RAMP
    expect_status 0 microtan decode ramp.wav -o out --json
    assert_json stdout '.files | map({format, name, start, "end": .end, status, doubtful, path}) ==
        [{format: "xbug-fast", name: "RAMP  .A", start: 1024, "end": 1279, status: "ok",
          doubtful: [], path: "out/01-RAMP.0400.bin"}]'
    assert_same_file out/01-RAMP.0400.bin ramp.bin
    assert_equal "$(cat stderr)" ""
}

test_without_a_folder_nothing_is_written() {
    make_tape one 16
    expect_status 0 microtan decode one.wav
    assert_matches stdout '1 +0:0[45] +loadc0 +- +0400-040F +16 +ok$'
    assert_equal "$(echo ./*)" "./one.bin ./one.wav ./stderr ./stdout"
}

test_a_pipe_in_and_a_pipe_out() {
    make_tape one 64
    sox one.wav -t wav - | microtan decode - -o - >got.bin 2>stderr
    assert_same_file got.bin one.bin
    assert_contains stderr "0400-043F"
    expect_status 2 microtan decode one.wav -o - --json
    assert_contains stderr "only one result can go to standard output"
}

test_two_files_of_one_name_are_both_kept() {
    make_tape one 40 --format xbug-fast --name ../A
    make_tape two 50 --format xbug-fast --name ../A
    sox one.wav two.wav both.wav
    expect_status 0 microtan decode both.wav -o deep/out
    assert_same_file deep/out/01-A.0400.bin one.bin
    assert_same_file deep/out/02-A.0400.bin two.bin
    assert_equal "$(find deep -type f | wc -l)" 2
}

test_a_file_is_replaced_only_with_force_and_an_input_never() {
    make_tape one 16
    make_tape two 24
    mkdir out
    echo precious >out/02-loadc0.0400.bin
    expect_status 2 microtan decode one.wav two.wav -o out
    assert_contains stderr "--force"
    assert_equal "$(cat out/*)" precious
    expect_status 0 microtan decode one.wav two.wav -o out --force
    assert_same_file out/02-loadc0.0400.bin two.bin

    cp one.wav original.wav
    ln -s one.wav link.wav
    for option in --remaster --report --labels; do
        expect_status 2 microtan decode one.wav "$option" link.wav --force
        assert_contains stderr "is an input"
    done
    assert_same_file one.wav original.wav
}

test_a_hole_is_reported_labelled_and_kept_off_the_remaster() {
    make_tape good 100 --format xbug-fast --name GOOD
    make_tape bad 120
    make_hole bad.wav 7 0.5 holed.wav
    expect_status 1 microtan decode holed.wav good.wav -o out --labels labels.txt \
        --remaster new.wav
    assert_matches stdout 'damaged +out/01-loadc0.damaged.0400.bin$'
    assert_matches stdout 'doubtful: 042.-043.'
    assert_matches labels.txt $'^[67]\\.[0-9]+\t7\\.[0-9]+\t1: doubtful 042.-043.$'
    assert_contains stderr "file 1 is damaged, so it is left out of new.wav"

    expect_status 0 microtan decode new.wav -o new
    assert_equal "$(ls new)" 01-GOOD.0400.bin
    assert_same_file new/01-GOOD.0400.bin good.bin
}

test_a_turbo_program_with_a_gap_is_remastered_as_one_program() {
    printf '%s\n' :03040000A92A0026 :02080000EA000C :00000001FF >gap.hex
    microtan encode gap.hex --format turbo -o turbo.wav >/dev/null 2>&1
    expect_status 0 microtan decode turbo.wav --remaster new.wav --report report.html
    assert_equal "$(cat stderr)" ""
    assert_same_file new.wav turbo.wav
}

test_progress_is_drawn_on_a_terminal_and_colour_obeys_no_color() {
    need_program script
    make_tape one 16
    local slow_pipe='{ head -c 100000 one.wav; sleep 1; tail -c +100001 one.wav; }'
    TERM=xterm script -qec "$slow_pipe | microtan decode -" /dev/null >coloured </dev/null
    assert_matches coloured $'\rDecoding .*[0-9]:[0-9][0-9]'
    assert_contains coloured $'\033[32mok'
    NO_COLOR=1 TERM=xterm script -qec "microtan decode one.wav" /dev/null >plain </dev/null
    assert_contains plain " ok"
    assert_lacks plain $'\033[32m'
}

test_a_slow_quiet_one_sided_recording_gets_advice_and_a_true_remaster() {
    make_tape one 64
    sox -R one.wav poor.wav speed 0.93 gain -36 remix 0 1
    expect_status 0 microtan decode poor.wav --remaster new.wav
    assert_contains stderr "7% slow"
    assert_contains stderr "too quiet"
    assert_contains stderr "use the right channel"
    expect_status 0 microtan verify new.wav --against one.bin --at 400
}

test_clipping_and_lost_treble_are_noticed() {
    make_tape one 64 --shape sine
    sox -R -V1 one.wav loud.wav gain 20
    sox -R one.wav dull.wav lowpass 800
    microtan decode loud.wav --json >loud.json 2>/dev/null
    microtan decode dull.wav --json >dull.json 2>/dev/null
    assert_json loud.json 'any(.recordings[0].advice[]; .kind == "clipped")'
    assert_json dull.json 'any(.recordings[0].advice[]; .kind == "treble")'
}

test_silence_is_status_1_and_bad_input_status_2() {
    sox -D -n -r 22050 -b 16 silence.wav trim 0 2
    expect_status 1 microtan decode silence.wav --json
    assert_json stdout '.files == []'
    assert_contains stderr "silent"

    : >empty.wav
    echo "not sound" >text.wav
    mkdir bare
    for input in empty.wav text.wav absent.wav bare; do
        expect_status 2 microtan decode silence.wav "$input" -o out
        assert_contains stderr "$input: "
    done
    assert_equal "$(ls -A out)" ""
}

test_files_are_saved_as_other_types_that_keep_their_names() {
    make_tape one 40 --format xbug-fast --name A/B --leader 2
    for type in hex s19 t65; do
        expect_status 0 microtan decode one.wav --as $type -o out
        [[ $type == t65 ]] || assert_contains stderr "cannot hold the name on tape, 'A/B   .A'"
        expect_status 0 microtan convert out/01-A_B.0400.$type -o $type.bin
        assert_contains stderr 0400-0427
        assert_same_file $type.bin one.bin
    done
    assert_contains out/01-A_B.0400.t65 "A/B   .A"
    expect_status 0 microtan decode one.wav --as hex -o -
    assert_same_file stdout out/01-A_B.0400.hex
    expect_status 2 microtan decode one.wav --as wav -o out

    microtan encode one.bin --format raw-1200-8N1 -o raw.uef >/dev/null
    expect_status 0 microtan decode raw.uef --format raw-1200-8N1 --as hex -o raw
    assert_contains stderr "saved as plain bytes: it has no address"
    assert_same_file raw/01-*.bin one.bin
}

test_numbered_files_sort_in_order_past_99() {
    for i in {1..100}; do
        echo "$i" >"f$i" && echo "F$i 1900 1900" >"f$i.inf"
    done
    microtan encode f{1..100} --format bbc-1200 -o many.uef >/dev/null
    expect_status 0 microtan decode many.uef -o out
    assert_equal "$(cat out/*.bin)" "$(seq 100)"
}

test_a_box_of_tapes_is_read_in_order_past_a_broken_one() {
    make_tape one 16 --leader 1
    make_tape two 24 --leader 1
    mkdir -p box/games
    mv one.wav "box/games/side 2"
    mv two.wav "box/games/Side 10.wav"
    echo "not sound" | tee box/broken.wav box/notes.txt >box/.hidden.wav
    ln -s .. box/games/loop
    expect_status 2 microtan decode box -o out
    assert_contains stderr "box/broken.wav: not a recording"
    assert_contains stderr "1 of 3 recordings could not be read"
    assert_equal "$(grep -A1 :$ stdout | grep -oE '^box.*|out/.*')" "box/games/side 2:
out/01-loadc0.0400.bin
box/games/Side 10.wav:
out/02-loadc0.0400.bin"
    assert_same_file out/02-loadc0.0400.bin two.bin
    expect_status 2 microtan decode box --json
    assert_json stdout '[.files[].recording] == ["box/games/side 2", "box/games/Side 10.wav"] and
        [.recordings[] | has("error")] == [true, false, false]'
}

test_an_output_in_a_missing_folder_is_refused_before_anything_is_saved() {
    make_tape one 16
    expect_status 2 microtan decode one.wav -o out --report absent/tape.html
    assert_contains stderr "there is no folder absent"
    assert_equal "$(ls -A out)" ""
    expect_status 0 microtan decode one.wav -o out --report out/tape.html
}

test_a_failed_write_leaves_nothing_behind() {
    make_tape one 16
    mkdir out
    expect_status 2 bash -c 'ulimit -f 20; microtan decode one.wav --remaster out/new.wav'
    assert_contains stderr "out/new.wav: cannot write it"
    assert_equal "$(ls -A out)" ""
}

test_basic_saved_by_the_real_rom_is_listed() {
    need_shared recordings/mame/basic-fast.flac
    expect_status 0 microtan decode "$SHARED/recordings/mame/basic-fast.flac" -o out --json
    assert_same_file "$(jq -r '.files[0].listing' stdout)" "$SHARED/recordings/mame/basic-fast.bas"
}

test_a_bbc_tape_has_inf_files_and_block_counts() {
    make_tape one 600 --format bbc-1200 --name DEMO
    expect_status 0 microtan decode one.wav -o out --json
    assert_json stdout '.blocks == {good: 3, bad: 0}'
    assert_equal "$(cat out/01-DEMO.0400.bin.inf)" "DEMO 00000400 00000400 00000258"
}

test_every_framing_of_a_plain_stream_is_found_unaided() {
    local format
    printf "%s PRINT \"THE QUICK BROWN FOX\"\r" {1..10}0 >text.bin
    for format in raw-{300,1200}-8{N,E,O}{1,2}; do
        microtan encode text.bin --format "$format" --leader 1 --rate 22050 -o "$format.wav" >/dev/null
        expect_status 0 microtan decode "$format.wav" --json -o "$format"
        assert_json stdout "[.files[] | [.format, .status]] == [[\"$format\", \"ok\"]]"
        cmp "$format"/*.bin text.bin
    done
}

run_tests "$@"

#!/usr/bin/env bash
# The serial commands as a user runs them, in real time, against `microtan run --pty`.
source "$(dirname "$0")/../support/support.sh"

# start_machine OPTION...: the emulator, with its serial port at ./port.
start_machine() {
    microtan run --pty port --screen --seconds 500 "$@" >screen </dev/null &
    MACHINE=$!
    wait_for test -L port
}

test_a_program_goes_in_runs_and_comes_back() {
    start_machine --acia w65c51n
    expect_status 0 microtan send "$ROOT/samples/hello.hex" --port port --baud 19200 --run
    assert_contains stderr "Found the monitor at 110 baud"
    assert_contains stderr "Started it at 0400"

    microtan convert "$ROOT/samples/hello.hex" -o hello.bin
    printf -v last %X $((0x400 + $(wc -c <hello.bin) - 1))
    expect_status 0 microtan receive "400-$last" --port port -o - --to bin
    assert_contains stderr "Found the monitor at 19200 baud"
    assert_same_file stdout hello.bin

    printf 'M1000\r\n5A\r\nM1000\r\n\r\n' | expect_status 0 microtan send --text - --port port
    assert_contains stdout "M1000,5A,"
    assert_contains stderr "Every character came back"

    echo earlier >log
    printf 'm1000\n\n' | expect_status 0 microtan term --port port --log log
    assert_contains stdout "M1000,5A,"
    assert_equal "$(cat log)" "earlier"$'\n'"$(cat stdout)"
}

test_7k_goes_both_ways_through_an_adapter_that_lacks_110_baud() {
    need_shared tools/usb-adapter
    random_bytes 2 7168 >program.bin
    start_machine
    "$SHARED/tools/usb-adapter" port adapter --slowest 300 &
    wait_for test -L adapter
    expect_status 0 microtan send program.bin --at 400 --port adapter
    assert_contains stderr "lack 110 baud"
    microtan receive 400-1FFF --port adapter -o back.bin
    assert_same_file back.bin program.bin
}

test_lrzsz_exchanges_data_with_the_loader() {
    need_program sx rx
    random_bytes 1 1000 >data.bin
    start_machine
    microtan send "$ROOT/samples/hello.hex" --port port --baud 19200 # which leaves the loader

    printf 'M40\r00\n04\nE7\n07\rG50\r' | microtan send --text --raw - --port port --baud 19200
    # shellcheck disable=SC2094
    sx -q data.bin <port >port
    printf 'M40\r00\n04\rG53\r' | microtan send --text --raw - --port port --baud 19200
    # shellcheck disable=SC2094
    rx -q -c back.bin <port >port
    assert_equal "$(wc -c <back.bin)" 1024
    assert_same_file <(head -c 1000 back.bin) data.bin

    # On a pty, rx may flush its own last ACK; then the loader is still there, and is found.
    microtan receive 400-7E7 --port port --baud 19200 -o again.bin
    assert_same_file again.bin data.bin
}

test_term_on_a_terminal_sends_keys_and_restores_it() {
    need_program script
    start_machine
    mkfifo keys
    script -qefc 'stty -g >before; microtan term --port port && stty -g >after' \
        /dev/null <keys >shown &
    exec 3>keys
    wait_for grep -q "Ctrl-] quits" shown
    printf 'm4\033[A00\r' >&3
    wait_for grep -q "M400,00," shown
    printf '\035' >&3
    wait $!
    assert_same_file before after
}

test_a_hang_up_fails_and_leaves_no_file() {
    start_machine
    microtan receive 400-BBFF --port port -o memory.hex 2>stderr &
    local receiver=$! status=0
    wait_for grep -q "Found the monitor" stderr
    kill "$MACHINE"
    wait "$receiver" || status=$?
    assert_equal "$status" 1
    assert_contains stderr "the port has gone"
    assert_absent memory.hex
}

test_the_loaders_tape_loads() {
    microtan loader --for-tape -o loader.hex
    expect_status 0 microtan encode loader.hex --verify -o loader.wav
    assert_lacks stderr warning
    expect_status 0 microtan loader
    assert_matches stdout '^0050 '
    assert_contains stderr "type G50"
}

test_bad_usage_is_refused_before_the_port_is_opened() {
    local hello=$ROOT/samples/hello.hex
    refused() {
        local message=$1
        shift
        expect_status 2 microtan "$@"
        assert_contains stderr "$message"
    }
    printf '\0\1\2\3' >binary
    refused "--port" send "$hello"
    refused "is the adapter plugged in" send "$hello" --port none
    refused "is not a serial port" term --port binary
    refused "the 6551 has no rate '38400'" send "$hello" --port none --baud 38400
    refused "5 data bits" receive 400-4FF --port none --framing 5N1 -o a.hex
    refused "--run does not go with --text" send --text "$hello" --port none --run
    refused "--preset needs --text" send "$hello" --port none --preset bbc
    refused "is not text" send --text binary --port none
    printf '10 REM %080d\n' 0 >long.bas
    refused "BASIC takes 79" send --text long.bas --port none
    refused "the monitor's variables" send binary --at 10 --from bin --port none
    refused "--force" receive 400-4FF --port none -o binary --to bin
}

test_ports_gives_the_same_list_as_text_and_as_json() {
    microtan ports >text || (($? == 1))
    microtan ports --json >json || (($? == 1))
    assert_equal "$(cut -d' ' -f1 text)" "$(jq -r '.ports[].path' json)"
}

run_tests "$@"

#!/usr/bin/env bash
# The serial link, with 7 KiB of random bytes, in real time.
set -euo pipefail

shared=$PWD/../shared
work=$(mktemp -d)
trap 'rm -rf "$work"; wait' EXIT
cd "$work"
port=port
head -c 7168 /dev/urandom >program.bin

# timed WHAT COMMAND...: a row with the whole time and the binary phase's share of the line.
timed() {
    local what=$1 seconds share TIMEFORMAT=%1R
    shift
    seconds=$({ time "$@" 2>messages; } 2>&1)
    share=$(grep -o '[0-9]*% of the line' messages)
    echo "| $what | $seconds s; binary phase $share | \`$*\` |"
}

# round_trip MACHINE OPTION...
round_trip() {
    local machine=$1
    shift
    until [[ -L $port ]]; do sleep 0.1; done
    sleep 3 # for the banner
    timed "Into $machine, from the 110-baud prompt" \
        microtan send program.bin --at 400 --port "$port" "$@"
    timed "Back from it" microtan receive 400-1FFF --port "$port" -o back.bin
    cmp program.bin back.bin
    rm back.bin
}

for chip in 6551 w65c51n; do
    for baud in 9600 19200; do
        microtan run --pty port --acia "$chip" --screen --seconds 60 >/dev/null &
        round_trip "our emulator, ${chip^^}" --baud "$baud"
        kill $!
        wait $! || true
    done
done

# through_slow_adapter MACHINE RUN_OPTION...
through_slow_adapter() {
    microtan run --pty port --screen --seconds 120 "${@:2}" >/dev/null &
    local machine=$!
    until [[ -L port ]]; do sleep 0.1; done
    "$shared/tools/usb-adapter" port adapter --slowest 300 &
    port=adapter round_trip "$1, through a USB adapter without 110 baud"
    kill "$machine"
    wait
}

# in_mame MACHINE MAME_OPTION...
in_mame() {
    "$shared/tools/mame-tanex" --rom "$rom" --pty port "${@:2}" hangup >/dev/null &
    round_trip "$1"
    rm port
    wait
}

rom=${MICROTAN_TEST_ROMS:-}/microtan.rom
if [[ -x $shared/tools/usb-adapter ]]; then
    through_slow_adapter "our emulator"
fi
if [[ -f $rom && -x $shared/tools/mame-tanex ]]; then
    through_slow_adapter "the real TANBUG 2.3" --rom "$rom"
    in_mame "the real TANBUG 2.3 in MAME"
    in_mame "the real TANBUG 2.3 in MAME, without 110 baud" --no-110
else
    echo "Leaving out the real TANBUG: it needs ../shared and MICROTAN_TEST_ROMS." >&2
fi

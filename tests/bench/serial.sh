#!/usr/bin/env bash
# The serial link, with 7 KiB of random bytes, in real time.
set -euo pipefail

shared=$PWD/../shared
work=$(mktemp -d)
trap 'rm -rf "$work"; wait' EXIT
cd "$work"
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
    until [[ -L port ]]; do sleep 0.1; done
    sleep 3 # for the banner
    timed "Into $machine, from the 110-baud prompt" \
        microtan send program.bin --at 400 --port port "$@"
    timed "Back from it" microtan receive 400-1FFF --port port -o back.bin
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

rom=${MICROTAN_TEST_ROMS:-}/microtan.rom
if [[ -f $rom && -x $shared/tools/mame-tanex ]]; then
    "$shared/tools/mame-tanex" --rom "$rom" --pty port hangup >/dev/null &
    round_trip "the real TANBUG 2.3 in MAME"
else
    echo "Leaving out MAME: it needs ../shared and MICROTAN_TEST_ROMS." >&2
fi

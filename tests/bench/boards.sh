#!/usr/bin/env bash
# The default wave and the original routines, on the inferred cassette inputs at 0.1, 0.3 and 1 V.
set -euo pipefail

# The outside model was written apart from ours.
readonly model=../shared/tools/tanex-input
if [[ ! -e $model ]]; then
    echo "Skipped: needs $model" >&2
    exit 0
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
head -c 64 /dev/urandom >"$scratch/program.bin"

# loads TAPE FIRMWARE [OPTION...]: prints 1 or 0.
loads() {
    local status=0
    microtan verify "$1" --against "$scratch/program.bin" --at 400 --firmware "$2" "${@:3}" \
        >/dev/null || status=$?
    ((status < 2)) && echo $((status == 0))
}

# measure FORMAT FIRMWARE
measure() {
    local tape=$scratch/$1.wav board volts theirs ours loaded agreed=0 figure=
    microtan encode "$scratch/program.bin" --at 400 --format "$1" -o "$tape" >/dev/null
    for board in A B C; do
        loaded=0
        for volts in 0.1 0.3 1; do
            bash "$model" "$board" "$volts" "$tape" "$scratch/heard.wav"
            theirs=$(loads "$scratch/heard.wav" "$2")
            ours=$(loads "$tape" "$2" --board "$board" --volts "$volts")
            loaded=$((loaded + theirs)) agreed=$((agreed + (theirs == ours)))
        done
        figure+="${figure:+, }$board $loaded of 3"
    done
    echo "| \`$1\`, through the outside model | loads on $figure; our boards agree on $agreed of 9 |" \
        "\`tests/bench/run boards\` |"
}

measure loadc0 ../shared/firmware
measure turbo ../shared/firmware
if [[ -e ${MICROTAN_TEST_ROMS:-}/microtan.rom ]]; then
    measure xbug-cuts "$MICROTAN_TEST_ROMS/microtan.rom"
    measure xbug-fast "$MICROTAN_TEST_ROMS/microtan.rom"
fi

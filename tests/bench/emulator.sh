#!/usr/bin/env bash
# The emulator.
set -euo pipefail

readonly MACHINE_SECONDS=600
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# measure WHAT OPTION...: prints a row with machine time over processor time.
measure() {
    local what=$1 TIMEFORMAT='%U %S' times
    shift
    times=$({ time microtan run --firmware built-in --seconds "$MACHINE_SECONDS" --screen "$@" \
        >"$scratch/screen"; } 2>&1)
    awk -v what="$what" -v seconds="$MACHINE_SECONDS" '{
        printf "| %s | %.0f times real time | `tests/bench/run emulator` |\n", what, seconds / ($1 + $2)
    }' <<<"$times"
}

measure "The monitor, waiting for a key"

# 15 KiB takes LOADC0 a little longer than the run lasts.
head -c 15360 /dev/zero | tr '\0' U >"$scratch/data.bin"
microtan encode "$scratch/data.bin" --at 400 --ram 47 -o "$scratch/tape.wav" >/dev/null 2>&1
measure "Loading a tape" --tape "$scratch/tape.wav" --type 'G50\r'

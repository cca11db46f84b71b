#!/usr/bin/env bash
# Turbo tapes.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# measure WHAT INPUT OPTION...: prints a row with the length of the tape, from leader to silence.
measure() {
    microtan encode "${@:2}" --force -o "$scratch/tape.wav" >/dev/null 2>&1
    printf "| %s | %.1f s of tape | \`microtan encode FILE %s\` |\n" "$1" \
        "$(soxi -D "$scratch/tape.wav")" "${*:3}"
}

LC_ALL=C awk 'BEGIN { srand(1); for (i = 0; i < 7168; i++) printf "%c", int(rand() * 256) }' \
    >"$scratch/random.bin"
for format in loadc0 xbug-fast; do
    measure "7 KiB of random bytes, \`$format\`" "$scratch/random.bin@400" --format "$format"
    measure "The same, turbo behind \`$format\`" "$scratch/random.bin@400" --format turbo \
        --via "$format"
done

game=${MICROTAN_TEST_ROMS:-}/programs/invaders.m65
if [[ -e $game ]]; then
    measure "The snapshot \`invaders.m65\`, packed, behind \`xbug-fast\`" "$game" --format turbo \
        --via xbug-fast
fi

#!/usr/bin/env bash
# The decoder's speed and memory, on 300-baud tape at 25 dB and 44.1 kHz, format unknown.
set -euo pipefail

# Ten minutes of loadc0, at 0600-3F1B so that the header has marks for parity too.
readonly START=600 BYTES=14620
readonly MINIMODEM=(minimodem --rx 300 -M 2400 -S 1200 -8 --stopbits 3 -l 10)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Random bytes whose odd parity bit is a mark, so that one recording suits both decoders.
bytes_with_mark_parity() {
    LC_ALL=C awk -v seed="$1" -v count="$BYTES" 'BEGIN {
        srand(seed)
        for (i = 0; i < count; i++) {
            byte = int(rand() * 128)
            ones = 0
            for (rest = byte; rest > 0; rest = int(rest / 2)) ones += rest % 2
            printf "\\0%03o", byte + 128 * (ones % 2)
        }
    }' | { printf '%b' "$(cat)"; }
}

rms() {
    sox "$1" -n stat 2>&1 | awk '/RMS +amplitude/ { print $3 }'
}

# make_tape N: N.bin, and N.wav with the signal 25 dB above the noise in 4 kHz.
# minimodem loses its place in the default ramp wave.
make_tape() {
    bytes_with_mark_parity "$1" >"$1.bin"
    microtan encode "$1.bin" --at "$START" --shape rounded --force -o clean.wav >/dev/null 2>&1
    [[ -e noise.wav ]] || sox -R -r 44100 -n -b 16 noise.wav synth 600 whitenoise vol 0.5
    local gain
    gain=$(awk -v signal="$(rms clean.wav)" -v noise="$(rms noise.wav)" \
        'BEGIN { print 0.5 * signal / noise * sqrt(22050 / 4000) / 10 ^ (25 / 20) }')
    sox -R -m -v 0.5 clean.wav -v "$gain" noise.wav "$1.wav"
}

# measure RUNS COMMAND...: prints the seconds on the clock, the seconds of processor time and the
# peak KiB of the quickest run, and leaves its output in the file output.
measure() {
    local run
    for ((run = 0; run < $1; run++)); do
        /usr/bin/time -f '%e %U %S %M' "${@:2}" 2>&1 >output | tail -n 1
    done | sort -n | awk 'NR == 1 { print $1, $2 + $3, $4 }'
}

# row WHAT COMMAND MEASUREMENT [MEASUREMENT_TO_COMPARE ITS_NAME]
row() {
    awk -v what="$1" -v command="$2" -v other="${5:-}" '{
        printf "| %s | %.2f s (processor %.2f s), %.0f MiB", what, $1, $2, $3 / 1024
        if (other) printf "; %.2f (processor %.2f) times %s", $1 / $4, $2 / $5, other
        printf " | `%s` |\n", command
    }' <<<"$3 ${4:-}"
}

for number in {1..10}; do
    make_tape "$number"
done
sox {1..10}.wav long.wav

theirs=$(measure 5 "${MINIMODEM[@]}" -q -f 1.wav)
tail -c +5 output | cmp -n "$BYTES" - 1.bin >&2 # after the header
short=$(measure 5 microtan decode 1.wav)
long=$(measure 3 microtan decode long.wav)
microtan decode long.wav -o files >/dev/null
cat files/*.bin | cmp - <(cat {1..10}.bin) >&2

row "minimodem, told the format, on 10 minutes" "${MINIMODEM[*]} -f 10.wav" "$theirs"
row "10 minutes" "microtan decode 10.wav" "$short" "$theirs" "minimodem's"
row "100 minutes" "microtan decode 100.wav" "$long" "$short" "that of 10 minutes"

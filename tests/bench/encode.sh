#!/usr/bin/env bash
# Making tapes, and reading tape images.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
head -c 7168 /dev/urandom >"$scratch/7k.bin"

for format in loadc0 xbug-cuts xbug-fast bbc-300 bbc-1200; do
    TIMEFORMAT='%U %S'
    times=$({ time microtan encode "$scratch/7k.bin" --at 400 --format "$format" --force \
        -o "$scratch/tape.wav" >/dev/null; } 2>&1)
    awk -v format="$format" -v tape="$(soxi -D "$scratch/tape.wav")" '{
        printf "| 7 KiB of random bytes as `%s` | %.0f s of tape, made in %.2f s", format, tape, $1 + $2
        printf " | `microtan encode 7k.bin --at 400 --format %s -o tape.wav` |\n", format
    }' <<<"$times"
done

for image in ../shared/acorn/*; do
    [[ -e $image ]] || continue
    microtan decode "$image" --json >"$scratch/result" 2>/dev/null || (($? == 1))
    blocks=$(jq -r '.blocks | "\(.good) good blocks, \(.bad) bad"' "$scratch/result")
    echo "| The BBC tape image \`${image##*/}\` | $blocks | \`microtan decode IMAGE --json\` |"
done

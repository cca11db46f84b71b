#!/usr/bin/env bash
# Decoding a UEF image, beside minimodem on ten minutes of tape.
set -euo pipefail

welcome=$(cd "$(dirname "$0")/../.." && pwd -P)/../shared/acorn/welcome.uef
[[ -e $welcome ]] || exit 0

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# The least processor time of five runs.
seconds() {
    local TIMEFORMAT='%U %S'
    for _ in {1..5}; do
        { time "$@" >output 2>/dev/null; } 2>&1
    done | awk 'NR == 1 || $1 + $2 < least { least = $1 + $2 } END { print least }'
}

head -c 16200 <(seq 10000) >text
microtan encode text --format raw-300-8N2 -o tape.wav >/dev/null
theirs=$(seconds minimodem --rx 300 -M 2400 -S 1200 -8 --stopbits 2 -q -f tape.wav)
cmp -n 16200 output text >&2
ours=$(seconds microtan decode "$welcome")
grep -q "283 good, 0 bad" output

awk -v ours="$ours" -v theirs="$theirs" 'BEGIN {
    printf "| A UEF image of 283 blocks | processor %.3f s; %.2f times minimodem%ss %.2f s", ours,
        ours / theirs, "\047", theirs
    print " for 10 minutes of tape | `microtan decode welcome.uef` |"
}'

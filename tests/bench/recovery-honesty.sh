#!/usr/bin/env bash
# Honesty on random mixtures of wear.
#
# recovery-honesty.sh [COUNT]. tests/receiver/mixture.c describes the tapes. A damaged file
# is wrong when its address, or a byte outside its doubtful ranges, is.
set -euo pipefail

count=${1:-10000}
# Far from the seeds on whose failures the receiver was mended, which would flatter it.
readonly FIRST_SEED=200000
workers=$(getconf _NPROCESSORS_ONLN)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for ((worker = 0; worker < workers; worker++)); do
    first=$((count * worker / workers)) next=$((count * (worker + 1) / workers))
    "$MICROTAN_BUILD/tests/test_receiver_honesty" $((FIRST_SEED + first)) $((next - first)) \
        >"$scratch/$worker" &
done
wait

awk -v first="$FIRST_SEED" -v count="$count" '
    function row(what, figure) {
        printf "| Of %d decodes, %s | %s | `test_receiver_honesty %d %d` |\n",
            count, what, figure, first, count
    }
    function tally(status) {
        return sprintf("with a checksum, %d wrong of %d; raw streams, %d wrong of %d",
            wrong[status, 0], seen[status, 0], wrong[status, 1], seen[status, 1])
    }
    { is_raw = $2 ~ /^raw/; seen[$3, is_raw]++ }
    $4 == "wrong" { wrong[$3, is_raw]++ }
    $4 == "missed" { missed++ }
    $4 != "true" { print "Seed " $0 >"/dev/stderr" }
    END {
        if (NR != count) exit 1
        row("`ok`", tally("ok"))
        row("`repaired`", tally("repaired"))
        row("`damaged`, judged outside the doubtful ranges", tally("damaged"))
        row("no file found", seen["lost", 0] + seen["lost", 1])
        row("not read whole, though the emulated machine loads the tape", missed + 0)
    }' "$scratch"/*

#!/usr/bin/env bash
# Real programs with two or three dropouts, in xbug-fast.
#
# dropouts.sh [COUNT]: that many trials of each BASIC game in MICROTAN_TEST_ROMS, and a fifth as many
# of each in machine code. tests/receiver/test_placement.c describes the tapes.
set -euo pipefail

count=${1:-50}
if [[ ! -d ${MICROTAN_TEST_ROMS:-}/programs ]]; then
    echo "| Dropouts in real programs | not measured without \`MICROTAN_TEST_ROMS\` | |"
    exit
fi

for game in "$MICROTAN_TEST_ROMS"/programs/*.m65; do
    "$MICROTAN_BUILD/tests/test_receiver_placement" "$game" "$count" $(((count + 4) / 5))
done | awk -v count="$count" '
    function row(what, part, kind) {
        printf "| %s | %d of %d | `tests/bench/dropouts.sh %d` |\n", what, part, trials[kind], count
    }
    { trials[$1]++; trials["all"]++ }
    $12 == "tight" { tight[$1]++ }
    $1 == "basic" && $9 == 0 { kept++; both += $12 == "tight"; unmarked += $11 == 0 }
    $13 == "wrong" { wrong++ }
    END {
        row("BASIC: every untouched line is in the listing", kept, "basic")
        row("BASIC: that, and at most twice the lost bytes plus 16 are doubtful", both, "basic")
        row("BASIC: every untouched line is in the listing, and none is marked", unmarked, "basic")
        row("Machine code: at most twice the lost bytes plus 16 are doubtful", tight["code"], "code")
        row("A wrong byte outside the doubtful ranges", wrong, "all")
    }'

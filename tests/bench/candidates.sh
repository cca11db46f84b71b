#!/usr/bin/env bash
# One lost byte of a real program, guessed from the bytes around it with no help from the sum.
set -euo pipefail

if [[ ! -d ${MICROTAN_TEST_ROMS:-}/programs ]]; then
    echo "| Candidates in real programs | not measured without \`MICROTAN_TEST_ROMS\` | |"
    exit
fi

for game in "$MICROTAN_TEST_ROMS"/programs/*.m65; do
    "$MICROTAN_BUILD/tests/test_receiver_candidates" "$game"
done | awk '
    function row(what, figure) { printf "| %s | %s | `tests/bench/run candidates` |\n", what, figure }
    function ranks(kind) {
        return sprintf("first in %.0f%% of %d, and among the four in %.0f%%",
            100 * first[kind] / trials[kind], trials[kind], 100 * listed[kind] / trials[kind])
    }
    { trials[$1]++; first[$1] += $3 == 1; listed[$1] += $3 > 0 }
    { band = $5 >= 0.9 ? 2 : $5 >= 0.5; said[band]++; sum[band] += $5; right[band] += $3 == 1 }
    END {
        row("The true value, in BASIC", ranks("basic"))
        row("The same in machine code and its data", ranks("code"))
        split("under 0.5,from 0.5 to 0.9,of 0.9 or more", names, ",")
        for (band = 0; band < 3; band++)
            row("First choices with a stated chance " names[band + 1],
                sprintf("%.2f on average, and %.2f were right", sum[band] / said[band],
                    right[band] / said[band]))
    }'

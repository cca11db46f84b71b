#!/usr/bin/env bash
# Recovery from simulated wear, scored by the gauntlet.
set -euo pipefail

gauntlet=../shared/tools/gauntlet.py
if [[ ! -e $gauntlet ]]; then
    echo "Leaving out the gauntlet: it needs ../shared." >&2
    exit 0
fi

# row WHAT OPTION...: the gauntlet's last line is its score, and its status 1 for any miss.
row() {
    local report
    report=$("$gauntlet" "$MICROTAN_BUILD/microtan" "${@:2}") || [[ $report == *' lies' ]]
    echo "| $1 | ${report##*$'\n'} | \`gauntlet.py build/microtan ${*:2}\` |"
}

for seed in 1 2 3; do
    row "25 kinds of wear, seed $seed" --seed "$seed"
done
row "The lowest SNR at which 9 of 10 files come back" --ladder

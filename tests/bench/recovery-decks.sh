#!/usr/bin/env bash
# Recovery from unsteady decks and lost samples, scored by old_decks.py.
set -euo pipefail

old_decks=../shared/tools/old_decks.py
if [[ ! -e $old_decks ]]; then
    echo "Leaving out the old decks: they need ../shared." >&2
    exit 0
fi

# row WHAT OPTION...: the script's status is 1 for any lie, which the figure then shows.
row() {
    local report
    report=$("$old_decks" "$MICROTAN_BUILD/microtan" "${@:2}") || [[ $report == *' lies'* ]]
    report=$(grep -E '^(LOADS|HARD|[0-9]+ cuts):' <<<"$report")
    echo "| $1 | ${report//$'\n'/; } | \`old_decks.py build/microtan ${*:2}\` |"
}

for seed in 1 2 3; do
    row "Tapes that the machine loads, and hard ones, seed $seed" --seed "$seed"
done
row "A few milliseconds of samples lost" --cuts 3000

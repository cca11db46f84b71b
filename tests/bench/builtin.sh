#!/usr/bin/env bash
# Built-in tape routines against the originals.
set -euo pipefail

report=$("$MICROTAN_BUILD/tests/test_builtin_agreement" 2>/dev/null)
while read -r format figure; do
    command=build/tests/test_builtin_agreement
    [[ $format == loadc0: ]] || command="MICROTAN_TEST_ROMS=DIR $command"
    echo "| Verdicts on worn \`${format%:}\` tapes | $figure | \`$command\` |"
done < <(grep ': agreed on' <<<"$report")

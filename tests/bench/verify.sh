#!/usr/bin/env bash
# Verifying a tape.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
head -c 7168 /dev/urandom >"$scratch/7k.bin"

# measure FORMAT WHAT [OPTION...]: processor time is summed over all threads.
measure() {
    local format=$1 what=$2 tape=$scratch/$1.wav TIMEFORMAT='%U %S %R' times
    shift 2
    microtan encode "$scratch/7k.bin" --at 400 --format "$format" -o "$tape" --force >/dev/null
    times=$({ time microtan verify "$tape" --against "$scratch/7k.bin" --at 400 "$@" >/dev/null; } 2>&1)
    awk -v what="$what" -v length_="$(soxi -D "$tape")" -v command="microtan verify TAPE${*:+ $*}" '{
        seconds = $1 + $2
        figure = sprintf("%.2f s, and %.2f s of processor time", $3, seconds)
        if (command !~ /margins/) figure = sprintf("%.0f times real time", length_ / seconds)
        printf "| %s, %.0f s of tape | %s | `%s` |\n", what, length_, figure, command
    }' <<<"$times"
}

if [[ -e ../shared/firmware/tanex-cassette.bin ]]; then
    measure loadc0 "7 KiB through the original LOADC0" --firmware ../shared/firmware
fi
measure loadc0 "7 KiB through the built-in loader" --firmware built-in
measure xbug-fast "7 KiB of \`xbug-fast\`" --firmware built-in
measure xbug-fast "The same through board C" --firmware built-in --board C
measure xbug-fast "The margins of the same, with all three boards" --firmware built-in --margins

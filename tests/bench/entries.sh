#!/usr/bin/env bash
# Entry points of real programs, given as bare binaries.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for disk in games.img tandos_master.img; do
    image=${MICROTAN_TEST_ROMS:-}/disks/$disk
    [[ -e $image ]] || continue
    agreed=0 count=0 inside=0
    while read -r number start entry; do
        microtan convert "$image" --file "$number" --force -o "$scratch/file.bin" 2>/dev/null
        guess=$(microtan info "$scratch/file.bin" --at "$(printf %X "$start")" --json |
            jq '.files[0].entry')
        count=$((count + 1)) inside=$((inside + (entry != start)))
        [[ $guess != "$entry" ]] || agreed=$((agreed + 1))
    done < <(microtan info "$image" --json | jq -r '.files[] | "\(.number) \(.start) \(.entry)"')
    echo "| Guesses that agree with the directory of \`$disk\`, where $inside files do not start at" \
        "their first byte | $agreed of $count | \`microtan info FILE.bin --at ADDR\` |"
done

#!/usr/bin/env bash
# The web page's size, and its decoding against the command's, on 300-baud tape with hiss.
set -euo pipefail
# shellcheck source=../../tools/setup.sh
source tools/setup.sh

install_node_modules
page=$(tools/web/build)
echo "| Size of microtan.html | $(wc -c <"$page") bytes | \`tools/web/build\` |"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Five programs of nine minutes, with other hiss on each channel.
for number in {1..5}; do
    sox -V1 -R -r 8000 -n -b 8 -t raw "$number.bin" synth 12 whitenoise trim "$number" 13150s
    microtan encode "$number.bin" --at 600 -o "$number.wav" >/dev/null 2>&1
done
sox -R -r 44100 -n -b 16 hiss.wav synth 600 whitenoise vol 0.1
sox -R -m 1.wav hiss.wav nine.wav trim 0 540
sox -R -m '|sox 1.wav 2.wav 3.wav 4.wav 5.wav -p remix 1 1' \
    '|sox -R -r 44100 -c 2 -n -p synth 2700 whitenoise whitenoise vol 0.1' -b 16 side.wav

row() {
    echo "| $1 | $(node "$ROOT/tests/web/time_decoding.js" "$2") | \`tests/web/time_decoding.js $2\` |"
}

row "9 minutes of mono WAV" nine.wav
row "45 minutes of stereo WAV" side.wav

#!/usr/bin/env bash
# The decoder's speed and memory, format unknown, beside minimodem on clean 300-baud tape.
set -euo pipefail

welcome=$(cd "$(dirname "$0")/../.." && pwd -P)/../shared/acorn/welcome.uef

readonly BYTES=14620 STREAM_BYTES=16200 # ten minutes of loadc0, and of 8N2
readonly RUNS=15 # single times vary by a third, so the quickest of these is kept
readonly MINIMODEM=(minimodem --rx 300 -M 2400 -S 1200 -8 --stopbits 2)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export LC_ALL=C

# make_programs PREFIX FILES SIZE: PREFIX0001.bin and so on, of random bytes.
make_programs() {
    awk -v prefix="$1" -v files="$2" -v size="$3" 'BEGIN {
        srand(files + size)
        for (file = 1; file <= files; file++) {
            name = sprintf("%s%04d.bin", prefix, file)
            for (i = 0; i < size; i++) printf "%c", 1 + int(rand() * 255) >name
            close(name)
        }
    }'
}

# encode OUT.wav PROGRAM_OR_OPTION...
encode() {
    microtan encode "${@:2}" --from bin --at 600 --shape rounded --level -9 --force -o "$1" \
        >/dev/null 2>&1
}

# add_hiss IN.wav OUT.wav: 25 dB below the tape's signal, in 4 kHz, and different in each channel.
add_hiss() {
    local channels rate frames noises=(whitenoise whitenoise)
    channels=$(soxi -c "$1") rate=$(soxi -r "$1") frames=$(soxi -s "$1")
    sox -R -r "$rate" -c "$channels" -n -b 16 noise.wav synth 47 "${noises[@]:0:channels}" vol 0.07
    sox -D -m -v 1 "$1" -v 1 "|sox noise.wav -p repeat $((frames / rate / 47))" -b 16 "$2" \
        trim 0 "${frames}s"
}

# make_minute OUT.wav RATE AWK_STATEMENTS: they print the effects for half a second of sound.
make_minute() {
    awk "function between(low, high) { return low + rand() * (high - low) }
        BEGIN { srand(1); for (i = 0; i < 120; i++) { $3 } }" >effects
    sox -R -r "$2" -c 3 -n -c 1 -b 16 "$1" --effects-file effects
}

# A falling buzz through three formants.
make_speech() {
    make_minute "$1" "$2" 'pitch = between(100, 220); length_ = between(0.15, 0.45)
        printf "synth %.2f sawtooth %d:%d remix 1 vol 0.03", length_, 1.1 * pitch, 0.9 * pitch
        printf " equalizer %d 90h 18 equalizer %d 120h 20 equalizer %d 150h 16", \
            between(300, 800), between(900, 2300), between(2300, 3000)
        printf " fade h 0.05 %.2f 0.08 pad 0 %.2f\n", length_, 0.5 - length_'
}

# Major and minor triads of sawtooth waves, whose roots span two octaves from 130 Hz.
make_music() {
    make_minute "$1" "$2" 'root = int(between(0, 24)) - 21
        printf "synth 0.5 sawtooth %%%d sawtooth %%%d sawtooth %%%d", \
            root, root + int(between(3, 5)), root + 7
        print " remix - vol 0.5 lowpass 4000 fade l 0.01 0.5 0.1"'
}

# measure RUNS COMMAND...: prints the seconds on the clock, the seconds of processor time and the
# peak KiB of the quickest run, and leaves its output in the file output.
measure() {
    local run TIMEFORMAT='%R %U %S'
    for ((run = 0; run < $1; run++)); do
        { time /usr/bin/time -f %M -o memory "${@:2}" >output 2>/dev/null || true; } 2>&1 |
            tr '\n' ' '
        tail -n 1 memory
    done | sort -n | awk 'NR == 1 { print $1, $2 + $3, $4 }'
}

expect() {
    grep -Eq "$1" output || { echo "expected '$1', not: $(tail -n 3 output)" >&2 && false; }
}

# row WHAT COMMAND MEASUREMENT [REMARK]
row() {
    awk -v what="$1" -v command="$2" -v remark="${4:-}" '{
        printf "| %s | %.2f s (processor %.2f s), %.0f MiB%s | `%s` |\n", what, $1, $2, $3 / 1024,
            remark, command
    }' <<<"$3"
}

# speed_row WHAT FILE RUNS EXPECTED_OUTPUT
speed_row() {
    local ours
    ours=$(measure "$3" microtan decode "$2" --json)
    jq -c '[.files[].status] | [length, unique]' output >summary && mv summary output
    expect "$4"
    row "$1" "microtan decode $2" "$ours" "$(awk '{
        printf "; %.1f (processor %.1f) times minimodem%ss speed", $4 / $1 * $7 / $8,
            $5 / $2 * $7 / $8, "\047"
    }' <<<"$ours $theirs $(soxi -D "$2") $(soxi -D 8N2.wav)")"
}

# ratio MEASUREMENT OTHER WHAT
ratio() {
    awk -v what="$3" '{ printf "; %.2f (processor %.2f) times %s", $1 / $4, $2 / $5, what }' <<<"$1 $2"
}

# scale_row WHAT EXPECTED_OUTPUT: compares the recordings in the arrays `many` and `few`.
scale_row() {
    local short long
    short=$(measure 3 microtan decode "${few[@]}")
    long=$(measure 1 microtan decode "${many[@]}")
    expect "$2"
    row "$1" "microtan decode ${many[0]}${many[1]:+ ...}" "$long" \
        "$(ratio "$long" "$short" "the time of a tenth as much")"
}

readonly NOTHING='^\[0,' ALL_OK=',\["ok"\]\]'

measure_kinds() {
    # minimodem loses its place among loadc0's frames, so it is given a plain stream.
    make_programs stream 1 "$STREAM_BYTES"
    microtan encode stream0001.bin --format raw-300-8N2 --level -9 -o clean.wav >/dev/null
    add_hiss clean.wav 8N2.wav
    theirs=$(measure "$RUNS" "${MINIMODEM[@]}" -q -f 8N2.wav)
    cmp -n "$STREAM_BYTES" output stream0001.bin >&2
    row "minimodem, told the format, on 10 minutes" "${MINIMODEM[*]} -f 8N2.wav" "$theirs"

    make_programs slow 1 "$BYTES"
    encode clean.wav slow0001.bin
    add_hiss clean.wav 300-baud.wav
    speed_row "10 minutes of 300 baud" 300-baud.wav "$RUNS" "1$ALL_OK"
    microtan decode 300-baud.wav -o files >/dev/null
    cmp files/*.bin slow0001.bin >&2

    make_programs fast 12 7000
    encode clean.wav fast*.bin --format xbug-fast
    add_hiss clean.wav xbug-fast.wav
    speed_row "10 minutes of \`xbug-fast\`, in 12 files" xbug-fast.wav "$RUNS" "12$ALL_OK"

    sox -R -r 44100 -n -b 16 hiss.wav synth 600 whitenoise vol 0.05
    speed_row "10 minutes of hiss" hiss.wav "$RUNS" "$NOTHING"
    for kind in speech music; do
        "make_$kind" minute.wav 44100
        sox minute.wav clean.wav repeat 9
        add_hiss clean.wav "$kind.wav"
        speed_row "10 minutes of $kind" "$kind.wav" "$RUNS" "$NOTHING"
    done
}

# Three times over: a voice, fast files, blank tape, a slow file and music.
measure_side() {
    make_speech voice.wav 48000
    make_music song.wav 48000
    sox -D -r 48000 -n -b 16 blank.wav trim 0 60
    make_programs side 15 6000
    local programs=(side*.bin) parts=() third
    for third in 0 1 2; do
        encode "fast$third.wav" "${programs[@]:5*third:4}" --format xbug-fast --rate 48000
        encode "slow$third.wav" "${programs[5 * third + 4]}" --rate 48000
        parts+=(voice.wav "fast$third.wav" blank.wav "slow$third.wav" song.wav{,,,,,,})
    done
    sox -D "${parts[@]}" -c 2 clean.wav trim 0 45:00
    add_hiss clean.wav side.wav
    rm clean.wav
    speed_row "A mixed stereo side of 45 minutes at 48 kHz, with 15 files" side.wav 1 "15$ALL_OK"
    rm side.wav
}

measure_image() {
    local ours
    ours=$(measure 5 microtan decode "$welcome")
    expect "283 good, 0 bad"
    row "A UEF image of 283 blocks" "microtan decode welcome.uef" "$ours" \
        "$(ratio "$ours" "$theirs" "minimodem's time for 10 minutes")"
}

measure_scaling() {
    sox 300-baud.wav 100-minutes.wav repeat 9
    few=(300-baud.wav) many=(100-minutes.wav)
    scale_row "100 minutes of 300 baud" " $BYTES +ok"
    rm 100-minutes.wav

    local short=(--format xbug-fast --leader 1 --rate 22050)
    make_programs tiny 250 200
    local programs=(tiny*.bin)
    encode few.wav "${programs[@]:0:25}" "${short[@]}"
    encode files.wav "${programs[@]}" "${short[@]}"
    few=(few.wav) many=(files.wav)
    scale_row "250 files" "250 ok"

    encode one.wav tiny0001.bin "${short[@]}"
    sox one.wav few.wav repeat 24
    sox one.wav copies.wav repeat 249
    few=(few.wav) many=(copies.wav)
    scale_row "250 copies of one file" " 200 +ok"

    few=(one.wav{,,,,,,,,,}) many=(one.wav{,,,,,,,,,}{,,,,,,,,,})
    scale_row "100 recordings" " 200 +ok"
}

measure_kinds
measure_side
[[ ! -e $welcome ]] || measure_image
measure_scaling

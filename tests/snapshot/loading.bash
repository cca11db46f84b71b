# shellcheck shell=bash

# follow_instructions STEPS TAPE [OPTION...]: types what `encode` printed into an 8 KiB machine, and
# then any keys in $KEYS.
follow_instructions() {
    local before='' during='' after='' line
    while IFS= read -r line; do
        if [[ $line =~ playing\.\ Type\ (G[0-9A-F]+) ]]; then
            during+="${BASH_REMATCH[1]}\\r"
        elif [[ $line =~ Type\ (G[0-9A-F]+)\ to\ run || $line =~ type\ (RUN) ]]; then
            after+="${BASH_REMATCH[1]}\\r"
        elif [[ $line =~ \((G[0-9A-F]+)\ starts\ it\),\ type\ (LOAD) ]]; then
            before+="${BASH_REMATCH[1]}\\r\\r\\r${BASH_REMATCH[2]}\\r"
        elif [[ $line =~ FAST\?\ with\ (.),\ EXAM\?\ with\ (.),.*\ with\ (.*)\.$ ]]; then
            before+="${BASH_REMATCH[1]}\\r${BASH_REMATCH[2]}\\r${BASH_REMATCH[3]}\\r"
        elif [[ $line =~ [0-9]\.\ Type\ (G50|[CF](,[^ ]+)?) ]]; then
            before+="${BASH_REMATCH[1]}\\r"
        fi
    done <"$1"
    microtan run --ram 8 --tape "$2" --type "$before" --during "$during" --then "$after${KEYS:-}" \
        "${@:3}"
}

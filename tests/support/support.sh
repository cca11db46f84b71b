# shellcheck shell=bash
# What every shell test needs. A test file looks like this:
#
#     #!/usr/bin/env bash
#     source "$(dirname "$0")/../support/support.sh"
#
#     test_a_missing_input_is_named() {
#         expect_status 2 microtan decode nothing.wav
#         assert_contains stderr "nothing.wav"
#     }
#
#     run_tests "$@"
#
# Each test_* function runs under `set -euo pipefail`, in a subshell and an empty folder of its
# own, with a private HOME, and with `microtan` from $MICROTAN_BUILD (default build/) on PATH.
# Background jobs that it leaves are ended. Arguments name the functions to run; none means all.

set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
SHARED=$ROOT/../shared
MICROTAN_BUILD=$(cd "${MICROTAN_BUILD:-$ROOT/build}" && pwd)
export ROOT SHARED MICROTAN_BUILD PATH=$MICROTAN_BUILD:$PATH
unset MICROTAN_FIRMWARE

# A sanitizer's report must not pass for one of the program's own exit statuses.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export LSAN_OPTIONS=suppressions=$ROOT/tests/support/leaks.supp:print_suppressions=0

readonly SKIPPED=77

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# skip REASON: ends the running test. tests/run lists the reasons at the end.
skip() {
    echo "SKIP: $*" >&2
    exit "$SKIPPED"
}

# Skips for want of something that CI has, so fails under MICROTAN_REQUIRE_SHARED=1.
skip_outside_ci() {
    [[ ${MICROTAN_REQUIRE_SHARED:-} != 1 ]] || fail "$*"
    skip "$*"
}

# need_shared PATH...: these are under $SHARED.
need_shared() {
    local path
    for path; do
        [[ -e $SHARED/$path ]] || skip_outside_ci "needs ../shared/$path"
    done
}

# need_program NAME...: these can be run. Debian keeps MAME in /usr/games.
need_program() {
    local name
    for name; do
        PATH=$PATH:/usr/games command -v "$name" >/dev/null ||
            skip_outside_ci "needs the program $name"
    done
}

# need_rom PATH...: these are under $MICROTAN_TEST_ROMS.
need_rom() {
    local path
    for path; do
        [[ -n ${MICROTAN_TEST_ROMS:-} && -e $MICROTAN_TEST_ROMS/$path ]] ||
            skip "needs $path in the folder MICROTAN_TEST_ROMS"
    done
}

# expect_status STATUS COMMAND...: runs it, leaving its output in the files stdout and stderr.
expect_status() {
    local expected=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    ((status == expected)) || fail "'$*' gave status $status, not $expected: $(cat stdout stderr)"
}

# assert_equal ACTUAL EXPECTED
assert_equal() {
    [[ $1 == "$2" ]] || fail "'$1' is not '$2'"
}

# assert_contains FILE TEXT
assert_contains() {
    grep -aqF -- "$2" "$1" || fail "no '$2' in $1: $(head -c 4000 "$1")"
}

# assert_lacks FILE TEXT
assert_lacks() {
    [[ -r $1 ]] || fail "there is no $1"
    ! grep -aqF -- "$2" "$1" || fail "'$2' is in $1: $(head -c 4000 "$1")"
}

# assert_matches FILE EXTENDED_REGEX
assert_matches() {
    grep -aqE -- "$2" "$1" || fail "nothing matches '$2' in $1: $(head -c 4000 "$1")"
}

# assert_same_file FILE FILE
assert_same_file() {
    cmp -- "$1" "$2" || fail "$1 and $2 differ"
}

# assert_absent PATH
assert_absent() {
    [[ ! -e $1 && ! -L $1 ]] || fail "$1 exists"
}

# assert_json FILE JQ_EXPRESSION: the expression is true.
assert_json() {
    [[ $(jq "$2" "$1") == true ]] || fail "'$2' is not true of $1: $(head -c 4000 "$1")"
}

# random_bytes SEED COUNT: prints the same bytes on every system.
random_bytes() {
    LC_ALL=C awk -v state="$1" -v count="$2" 'BEGIN {
        state = (state * 7919 + 12345) % 2147483647
        for (i = 0; i < count; i++) {
            state = state * 48271 % 2147483647
            printf "\\0%03o", int(state / 256) % 256
        }
    }' | { printf '%b' "$(cat)"; }
}

# code_blocks LANGUAGE PAGE...: prints the lines of the Markdown code blocks in that language.
code_blocks() {
    awk -v opening="\`\`\`$1" '/^```/ { inside = ($0 == opening); next } inside' "${@:2}"
}

# wait_for COMMAND...: tries it until it succeeds, for a minute at most.
wait_for() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.05
    done
}

end_background_jobs() {
    local job
    for job in $(jobs -p); do
        kill "$job" 2>/dev/null || true
    done
}

run_one_test() (
    set -eE
    trap 'echo "FAIL: line $LINENO: $BASH_COMMAND" >&2' ERR
    trap end_background_jobs EXIT
    export HOME=$2/home XDG_DATA_HOME=$2/home/data
    mkdir -p "$HOME" "$2/work"
    cd "$2/work"
    "$1"
)

run_tests() {
    local names=("$@") name status passed=0 failed=0
    (($#)) || mapfile -t names < <(compgen -A function test_)
    ((${#names[@]})) || fail "there are no test_ functions"
    SCRATCH=$(mktemp -d)
    trap 'rm -rf "$SCRATCH"' EXIT

    for name in "${names[@]}"; do
        # Not `run_one_test || ...`, which would switch off set -e inside the test.
        set +e
        run_one_test "$name" "$SCRATCH/$name"
        status=$?
        set -e
        case $status in
        0) echo "ok       $name" && passed=$((passed + 1)) ;;
        "$SKIPPED") echo "skipped  $name" ;;
        *) echo "FAILED   $name" && failed=$((failed + 1)) ;;
        esac
    done
    ((failed == 0)) || exit 1
    ((passed > 0)) || exit "$SKIPPED"
}

# shellcheck shell=bash disable=SC2034
# What tools/run, tests/run, tests/bench/run and .ci/run share: finding what is missing, installing it,
# and building. Nothing here reads standard input or writes to standard output.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
MICROTAN_BUILD=${MICROTAN_BUILD:-$ROOT/build}
[[ $MICROTAN_BUILD == /* ]] || MICROTAN_BUILD=$PWD/$MICROTAN_BUILD
export MICROTAN_BUILD

# A need is KIND:NAME:DEBIAN_PACKAGE. is_present knows the kinds.
BUILD_NEEDS=(
    "program:${CC:-cc}:gcc" header:stdio.h:libc6-dev program:cmake:cmake program:ninja:ninja-build
    program:pkg-config:pkg-config program:ca65:cc65
    library:sndfile:libsndfile1-dev library:libmpg123:libmpg123-dev
    library:zlib:zlib1g-dev library:libcjson:libcjson-dev
    library:libmd:libmd-dev library:libpng:libpng-dev library:libserialport:libserialport-dev
    library:ncursesw:libncurses-dev library:portaudio-2.0:portaudio19-dev
    library:samplerate:libsamplerate0-dev library:cmocka:libcmocka-dev
)

# What tools/web/build needs besides.
WEB_NEEDS=(
    program:clang:clang program:wasm-ld:lld program:wasm-opt:binaryen
    "file:${WASI_SYSROOT:-/usr}/lib/wasm32-wasi/libc.a:wasi-libc"
    'wasm:libclang_rt.builtins:libclang-rt-dev-wasm32'
)

# The programs that judge ours. A test whose program is absent is skipped.
TEST_NEEDS=(
    program:jq:jq program:sox:sox program:srec_cat:srecord program:sx:lrzsz program:lame:lame
    program:minimodem:minimodem program:groff:groff-base program:script:bsdutils
    program:chromium:chromium program:pulseaudio:pulseaudio program:pactl:pulseaudio-utils
    python:numpy:python3-numpy program:dpkg-shlibdeps:dpkg-dev program:file:file
    program:xxd:xxd program:hexdump:bsdextrautils
    program:node:nodejs program:npm:npm program:ffmpeg:ffmpeg program:castool:mame-tools
    'file:/usr/lib*/*/alsa-lib/libasound_module_pcm_pulse.so:libasound2-plugins'
)
if ((EUID != 0)); then
    TEST_NEEDS+=('file:/usr/lib*/chromium*/chrome-sandbox:chromium-sandbox')
fi
if [[ -d $ROOT/../shared/tools ]]; then
    TEST_NEEDS+=(program:mame:mame python:scipy:python3-scipy)
fi

is_present() {
    case $1 in
    program) PATH=$PATH:/usr/games command -v "$2" ;;
    header) "${CC:-cc}" -E -include "$2" -x c /dev/null ;;
    library) pkg-config --exists "$2" ;;
    python) /usr/bin/python3 -c "import $2" ;;
    wasm) [[ -e $(clang --target=wasm32-wasi -print-libgcc-file-name) ]] ;;
    file) compgen -G "$2" ;;
    esac >/dev/null 2>&1
}

missing_packages() {
    local need kind name package
    for need; do
        IFS=: read -r kind name package <<<"$need"
        is_present "$kind" "$name" || echo "$package"
    done
}

apt_get() {
    local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@")
    if ((EUID == 0)); then "${command[@]}"; else sudo "${command[@]}"; fi
}

# quietly COMMAND...: shows its output, on standard error, only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || {
        grep -v '^\[[0-9]*/[0-9]*\] ' <<<"$output" >&2 # without ninja's progress
        return 1
    }
}

# PortAudio's headers need those of either JACK. Left to choose, apt may want to swap the JACK that
# is installed for the other one.
matching_jack_headers() {
    local installed
    installed=$(dpkg-query -Wf '${db:Status-Abbrev}${Package}\n' 'libjack*' 2>/dev/null) || true
    case $installed in
    *"ii libjack0"*) echo libjack-dev ;;
    *"ii libjack-jackd2-0"*) echo libjack-jackd2-dev ;;
    esac
}

# A package that a relative of Debian lacks must not keep the others from being installed.
install_available() {
    local available
    mapfile -t available < <(LC_ALL=C apt-cache policy "$@" |
        awk '/^[^ ]/ { name = $1 } /Candidate: [0-9]/ { sub(/:$/, "", name); print name }')
    if [[ " $* " == *" portaudio19-dev "* ]]; then
        mapfile -t -O "${#available[@]}" available < <(matching_jack_headers)
    fi
    quietly apt_get install -y --no-install-recommends --no-remove "${available[@]}" || true
}

# install_missing NEED...: fails, and names the packages, where it cannot install them.
install_missing() {
    local packages
    read -ra packages <<<"$(missing_packages "$@" | tr '\n' ' ')"
    ((${#packages[@]})) || return 0

    if ! command -v apt-get >/dev/null; then
        echo "Install your system's equivalents of these Debian packages: ${packages[*]}" >&2
        return 1
    fi
    if ((EUID == 0)) || command -v sudo >/dev/null; then
        echo "Installing ${packages[*]}" >&2
        quietly apt_get update || true # one unreachable source need not stop the others
        install_available "${packages[@]}"
        read -ra packages <<<"$(missing_packages "$@" | tr '\n' ' ')"
        ((${#packages[@]})) || return 0
    fi
    echo "As root, run: apt-get install ${packages[*]}" >&2
    return 1
}

# False too for a build folder that was copied or moved along with its checkout.
is_configured() {
    [[ -e $MICROTAN_BUILD/build.ninja || -e $MICROTAN_BUILD/Makefile ]] &&
        grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$ROOT" "$MICROTAN_BUILD/CMakeCache.txt"
}

# build TARGET [CMAKE_OPTION...]: brings it up to date in $MICROTAN_BUILD, which is first configured
# with those options if need be.
build() (
    mkdir -p "$MICROTAN_BUILD" || exit
    # Both ends of a pipeline may ask at once.
    if command -v flock >/dev/null; then
        exec 9>"$MICROTAN_BUILD/.lock"
        flock 9
    fi
    if ! is_configured; then
        echo "Building in $MICROTAN_BUILD" >&2
        rm -rf "$MICROTAN_BUILD/CMakeCache.txt" "$MICROTAN_BUILD/CMakeFiles"
        quietly cmake -G Ninja -S "$ROOT" -B "$MICROTAN_BUILD" "${@:2}" || exit
    fi
    quietly cmake --build "$MICROTAN_BUILD" --target "$1"
)

# The page's checkers and test driver, at the versions in package-lock.json.
install_node_modules() {
    [[ $ROOT/node_modules/.package-lock.json -nt $ROOT/package-lock.json ]] ||
        (cd "$ROOT" && quietly npm ci --ignore-scripts --no-audit --no-fund)
}

use_shared_firmware() {
    if [[ -d $ROOT/../shared/firmware ]]; then
        export MICROTAN_FIRMWARE=${MICROTAN_FIRMWARE:+$MICROTAN_FIRMWARE:}$ROOT/../shared/firmware
    fi
}

#!/usr/bin/env bash
# The rules of docs/architecture.md that a compiler does not hold.
source "$(dirname "$0")/../support/support.sh"

# lines_matching PATTERN FOLDER...: from their C, each with its file and number.
lines_matching() {
    (cd "$ROOT" && grep -rnE --include='*.[ch]' "$@") || (($? == 1))
}

# forbid PATTERN FOLDER...
forbid() {
    local found
    found=$(lines_matching "$@")
    [[ -z $found ]] || fail "$found"
}

test_each_layer_includes_only_those_below_it() {
    forbid '#include "(emu|tools)/' libtape
    forbid '#include "(libtape|tools)/' emu
    forbid '#include "tools/(host|cli|web)/' tools/jobs
    forbid '#include "tools/(cli|web)/' tools/host
    forbid '#include "tools/(host|cli|web/report)/' tools/web/{bridge,data,modules,platform}
    forbid '#include "tools/web/(bridge|modules|platform)/' tools/cli tools/web/{data,report}
}

# The report bundles these folders, and has no WebAssembly.
test_the_viewer_needs_nothing_of_the_page() {
    ! grep -rnE "^(import|\}).* from '\.\./(engine|page|views)/" "$ROOT"/tools/web/{report,theme,viewer} ||
        fail "the report cannot use these"
}

test_jobs_neither_print_nor_call_the_system() {
    local printing='v?f?printf|f?puts|f?putc|putchar|fwrite|perror'
    local system='fopen|getenv|exit|system|popen|output_file_[a-z_]+|bytes_read_file|recording_open'
    forbid "(^|[^[:alnum:]_>.])($printing|$system)\\(" tools/jobs
    forbid '#include <(unistd|fcntl|dirent|signal|time|poll|termios|pthread|sys/(stat|ioctl))\.h>' \
        tools/jobs
}

test_only_a_formats_own_folder_asks_which_format_it_has() {
    local by_address='[!=]= *&format_|&format_[a-z0-9_]+ *[!=]='
    local by_name='cmp\([^)]*format(->|\.)name, *"'
    local found
    found=$(lines_matching "$by_address|$by_name" libtape tools | sed '\|^libtape/formats/.*/.*\.[ch]:|d')
    [[ -z $found ]] || fail "$found"
}

run_tests "$@"

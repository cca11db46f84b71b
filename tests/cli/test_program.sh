#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

command_names() {
    basename -s .c "$ROOT"/tools/cli/commands/*.c
}

test_every_command_has_help_with_an_example() {
    microtan --help >overview
    for name in $(command_names); do
        assert_matches overview "^  $name +[a-z]"
        expect_status 0 microtan "$name" --help
        assert_contains stdout "Usage: microtan $name"
        assert_matches stdout "^    .*microtan $name"
        microtan help "$name" | cmp - stdout
    done
}

test_no_command_is_bad_usage() {
    expect_status 2 microtan
    assert_contains stderr "Commands:"
    assert_equal "$(cat stdout)" ""
}

test_version() {
    expect_status 0 microtan --version
    assert_matches stdout '^microtan [0-9]+\.[0-9]+\.[0-9]+$'
}

test_a_mistyped_command_or_option_suggests_the_right_one() {
    expect_status 2 microtan hlep
    assert_contains stderr "did you mean 'microtan help'?"
    expect_status 2 microtan help --mna
    assert_contains stderr "did you mean '--man'?"
}

test_control_bytes_in_a_message_are_escaped() {
    expect_status 2 microtan $'\033[2J'
    assert_contains stderr '\x1B[2J'
    assert_lacks stderr $'\033'
}

test_a_result_that_cannot_be_written_is_a_failure() {
    [[ -c /dev/full ]] || skip "needs /dev/full"
    expect_status 2 bash -c 'microtan --help >/dev/full'
    assert_contains stderr "cannot write to standard output"
}

test_the_man_page_is_clean_and_covers_every_command() {
    need_program groff
    microtan help --man >microtan.1
    expect_status 0 groff -man -ww -Tascii -P-cbou microtan.1
    assert_equal "$(cat stderr)" ""
    for name in $(command_names); do
        assert_matches stdout "^   microtan $name$"
    done
}

complete_words() {
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _microtan 2>/dev/null
    echo "${COMPREPLY[*]}"
}

test_bash_completes_commands_options_and_values() {
    # shellcheck source=/dev/null
    source <(microtan completion bash)
    assert_equal "$(complete_words microtan hel)" help
    assert_equal "$(complete_words microtan help --m)" --man
    assert_equal "$(complete_words microtan firmware a)" add
    assert_equal "$(complete_words microtan eprom pack --forc)" --force
    assert_equal "$(complete_words microtan encode a.hex --shape sq)" square
}

# The error for an unknown format lists the registry.
test_help_manual_and_completion_list_every_format() {
    local formats format
    expect_status 2 microtan encode a.hex --format none -o a.wav
    formats=$(sed -n 's/.*; use \(.*\), or a raw one.*/\1/p' stderr | tr -d ,)
    [[ $formats == *loadc0*nascom-300* ]] || fail "no list in: $(cat stderr)"
    # shellcheck source=/dev/null
    source <(microtan completion bash)
    complete_words microtan encode --format '' >completed
    microtan help encode >helped
    microtan help --man | tr -d '\134' >manual
    for format in $formats; do
        assert_contains completed "$format"
        assert_contains helped "$format"
        assert_contains manual "$format"
    done
}

run_tests "$@"

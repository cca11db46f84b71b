#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

# Moving the installed tree shows that nothing in it depends on where it was put.
install_into_prefix() {
    cmake --install "$MICROTAN_BUILD" --prefix "$PWD/first" >install.log
    mv first prefix
    LIBRARIES=$(dirname "$(find "$PWD/prefix" -name 'libmicrotan-tape.so')")
    export PKG_CONFIG_PATH=$LIBRARIES/pkgconfig LD_LIBRARY_PATH=$LIBRARIES
}

assert_works_from() {
    "$1/bin/microtan" encode "$1/share/microtan/samples/hello.hex" --verify -o hello.wav
    expect_status 0 "$1/bin/microtan" decode hello.wav -o out --report report.html
    assert_contains "$1/share/man/man1/microtan.1" ".SS microtan decode"
    assert_contains "$1/share/bash-completion/completions/microtan.bash" "--remaster"
    local page=$MICROTAN_BUILD/web/microtan.html
    [[ ! -e $page ]] || assert_same_file "$page" "$1/share/microtan/microtan.html"
}

test_the_installed_program_works() {
    install_into_prefix
    assert_works_from prefix
}

test_the_example_in_the_docs_builds_with_pkg_config_and_cmake() {
    install_into_prefix
    code_blocks c "$ROOT/docs/library.md" >example.c
    code_blocks cmake "$ROOT/docs/library.md" >CMakeLists.txt
    local expected flags
    expected=$(code_blocks console "$ROOT/docs/library.md" | grep -v '^\$')

    read -ra flags <<<"$(pkg-config --cflags --libs microtan-tape)"
    "${CC:-cc}" -std=c11 -Wall -Wextra -Werror example.c "${flags[@]}" -o example
    assert_equal "$(./example)" "$expected"

    cmake -G Ninja -B build -DCMAKE_PREFIX_PATH="$PWD/prefix" >cmake.log
    cmake --build build >>cmake.log
    assert_equal "$(build/example)" "$expected"
}

test_each_library_exports_exactly_what_its_header_declares() {
    install_into_prefix
    for name in tape emu; do
        "${CC:-cc}" -std=c11 -pedantic-errors -E "prefix/include/microtan/$name.h" |
            grep -v '^typedef' | grep -oE '\bmicrotan_[a-z0-9_]+\(' | tr -d '(' | sort -u >declared
        nm -D --defined-only "$LIBRARIES/libmicrotan-$name.so" | cut -d ' ' -f 3 | sort >exported
        [[ -s declared ]]
        diff declared exported
    done
}

test_a_program_built_against_the_released_headers_runs_on_these_libraries() {
    install_into_prefix
    local frozen=$ROOT/tests/install/release-1.0
    "${CC:-cc}" -std=c11 -Wall -Werror -I "$frozen" "$frozen/client.c" -L "$LIBRARIES" \
        -l:libmicrotan-tape.so.1 -l:libmicrotan-emu.so.1 -o client
    assert_equal "$(./client)" "xbug-fast|ONE   .A|1|1|400|8
xbug-fast|TWO   .A|1|1|500|5
bbc-1200|ONE|1|1|FFFF1900|8
bbc-1200|TWO|1|1|FFFF1A00|5
intact
*"
    # The client leaves no released function out, and its source still fits today's headers.
    grep -ohE '\bmicrotan_[a-z0-9_]+\(' "$frozen"/microtan/*.h | tr -d '(' | sort -u >released
    nm -Du client | grep -o 'microtan_.*' | sort | diff released -
    cp "$frozen/client.c" .
    "${CC:-cc}" -std=c11 -Wall -Werror -I prefix/include -fsyntax-only client.c
}

test_the_debian_package_works_and_names_its_dependencies() {
    need_program dpkg-deb dpkg-shlibdeps file
    cpack --config "$MICROTAN_BUILD/CPackConfig.cmake" -B "$PWD/package" >cpack.log
    dpkg-deb --field package/microtan_*.deb Depends >depends
    assert_contains depends libsndfile1
    assert_lacks depends -dev
    dpkg-deb --extract package/microtan_*.deb root
    assert_works_from root/usr
}

run_tests "$@"

#!/usr/bin/env bash
source "$(dirname "$0")/../support/support.sh"

# Two runs of bytes with a gap, and an entry point.
make_gapped_hex() {
    need_program srec_cat
    random_bytes 1 1000 >low.bin
    random_bytes 2 77 >high.bin
    srec_cat low.bin -binary -offset 0x403 high.bin -binary -offset 0xFFB3 \
        -execution-start-address 0x410 -o gaps.hex -intel
}

test_srec_cat_reads_what_we_write() {
    make_gapped_hex
    microtan convert gaps.hex -o ours.hex
    microtan convert gaps.hex -o ours.s19
    microtan convert gaps.hex -o ours.mos
    srec_cmp gaps.hex -intel ours.hex -intel 2>warnings
    srec_cmp gaps.hex -intel ours.s19 -motorola 2>>warnings
    srec_cmp gaps.hex -intel ours.mos -MOS_Technologies 2>>warnings
    assert_equal "$(cat warnings)" ""
    srec_info ours.s19 >info
    assert_contains info "Execution Start Address: 00000410"
}

test_we_read_what_srec_cat_writes() {
    make_gapped_hex
    microtan convert gaps.hex -o expected.mos
    local style
    for style in -intel "-intel -address-length=2" "-intel -address-length=3" \
        "-intel -output_block_size=255" -motorola "-motorola -address-length=3" \
        "-motorola -address-length=4 -crlf" -MOS_Technologies; do
        # shellcheck disable=SC2086 # a style is several words
        srec_cat gaps.hex -intel -o theirs $style
        expect_status 0 microtan convert theirs -o - --to mos
        assert_same_file stdout expected.mos
        assert_equal "$(cat stderr)" ""
    done
}

test_every_format_gives_the_bytes_back() {
    random_bytes 3 700 >program.bin
    local type
    for type in hex s19 mos t65 txt m65; do
        microtan convert program.bin --at 4F9 -o "program.$type"
        mv "program.$type" unnamed
        microtan convert unnamed --range 4F9-7B4 -o "$type.bin"
        assert_same_file "$type.bin" program.bin
    done
}

test_pipes_and_file_at_address() {
    printf '\xa9\x2a' >two
    assert_equal "$(microtan convert - --at '&400' -o - <two)" $':02040000A92A27\n:00000001FF'
    microtan convert two@400 -o - --to s19 | microtan convert - -o - --to bin >back
    assert_same_file back two
    expect_status 2 microtan convert two@400 -o two --to bin --force
    assert_same_file back two
}

test_a_gap_is_filled_only_on_request() {
    printf '0400 A9\n0403 60\n' >gap.txt
    expect_status 2 microtan convert gap.txt -o out.bin
    assert_contains stderr "gap at 0401-0402"
    assert_absent out.bin
    microtan convert gap.txt --fill EA -o out.bin
    assert_equal "$(od -An -tx1 out.bin)" " a9 ea ea 60"
    expect_status 0 microtan convert gap.txt -o out.m65
    assert_contains stderr "filled with zeros"
}

test_at_cannot_move_a_program() {
    printf ':02040000A92A27\n:00000001FF\n' >a.hex
    expect_status 2 microtan convert a.hex --at 500 -o b.hex
    assert_contains stderr "has its own address, 0400"
    microtan convert a.hex --from bin --at 500 -o b.bin
    assert_same_file a.hex b.bin
}

test_a_binary_that_starts_like_sound_is_usable() {
    printf 'OggS\x01\x02' >odd.bin
    microtan convert odd.bin --at 400 -o copy.bin
    assert_same_file odd.bin copy.bin
}

test_a_t65_is_named_after_its_input() {
    printf '\x60' >"space game.bin"
    microtan convert "space game.bin" --at 400 -o a.t65
    assert_contains a.t65 "SPACEG.A"
    echo "10 END" | microtan convert - --name b-1 --format xbug-cuts -o b.t65
    assert_contains b.t65 $'\x02 B-1   .B'
    expect_status 2 microtan convert a.t65 --name "NOT OK" -o c.t65
}

test_a_sheet_keyed_in_as_it_says_gives_the_program() {
    random_bytes 5 20 >program.bin
    microtan convert program.bin --at 400 -o sheet.txt
    local keys
    keys=$(sed -n 's/^[0-9A-F]\{4\}  \(.*\)=.*/\1/p' sheet.txt | xargs | sed 's/ /\\n/g')
    microtan run --type "M400\r$keys\rL400,8\r" --seconds 12 --screen >screen
    assert_contains screen "$(sed -n 's/^0408 \(.*\)  =.*/0408\1/p' sheet.txt)"
}

test_a_snapshot_of_a_program_runs_it() {
    # Prints "OK" through the monitor, and rejoins it.
    echo "0500 A9 4F 20 75 FE A9 4B 20 75 FE 4C 4B FC" | microtan convert - -o ok.m65
    microtan run ok.m65 --type 'L500,1\r' --seconds 2 --screen >screen
    assert_matches screen '^OK'
    assert_contains screen "0500 A9 4F"
}

test_bad_requests_leave_nothing_behind() {
    printf '0400 A9\n' >a.txt
    head -c 17000000 /dev/zero >huge
    : >empty
    local request
    for request in "missing -o out.hex" "empty -o out.hex" ". -o out.hex" "huge@0 -o out.hex" \
        "a.txt -o out.doc" "a.txt -o out.bas" "a.txt --range 500-600 -o out.hex" \
        "a.txt --fill 100 -o out.bin" "a.txt --rate 8000 -o out.hex" "a.txt --file 2 -o out.hex" \
        "a.txt --format loadc0 -o out.t65" "a.txt --fill 0 -o out.wav" \
        "a.txt --to hex -o /dev/full"; do
        # shellcheck disable=SC2086 # a request is several words
        expect_status 2 microtan convert $request
        assert_contains stderr "error: "
    done
    assert_equal "$(echo out*)" "out*"
}

test_a_file_is_replaced_only_by_force() {
    printf '0400 A9\n' >a.txt
    echo precious >out.hex
    expect_status 2 microtan convert a.txt -o out.hex
    assert_contains out.hex precious
    microtan convert a.txt -o out.hex --force
    assert_contains out.hex :01040000A952
}

test_the_real_games_convert_and_encode() {
    need_rom programs/invaders.m65
    local game
    for game in "$MICROTAN_TEST_ROMS"/programs/*.m65; do
        microtan convert "$game" -o copy.m65 --force
        assert_same_file "$game" copy.m65
        microtan convert "$game" --range 400-FFFF -o expected.bin --force
        microtan encode expected.bin@400 --name GAME --format xbug-fast -o game.wav --force >/dev/null
        microtan convert game.wav -o heard.bin --force
        assert_same_file heard.bin expected.bin
    done
}

test_all_26_files_of_the_real_disks_are_read() {
    need_rom disks/games.img disks/tandos_master.img programs/invaders.m65
    local disk number
    for disk in games:10 tandos_master:16; do
        expect_status 2 microtan convert "$MICROTAN_TEST_ROMS/disks/${disk%:*}.img" -o -
        assert_contains stderr "a disk of ${disk#*:} files"
        for number in $(seq "${disk#*:}"); do
            expect_status 0 microtan convert "$MICROTAN_TEST_ROMS/disks/${disk%:*}.img" \
                --file "$number" -o -
            assert_equal "$(cat stderr)" ""
        done
    done
    microtan convert "$MICROTAN_TEST_ROMS/disks/games.img" --file 1 --range 400-4FF -o disk.bin
    microtan convert "$MICROTAN_TEST_ROMS/programs/invaders.m65" --range 400-4FF -o snapshot.bin
    assert_same_file disk.bin snapshot.bin
}

# Random bytes, text that looks like hex, rows that repeat, and an odd length.
test_what_the_dumping_tools_print_reads_back() {
    need_program xxd hexdump
    { random_bytes 6 100 && printf 'AB 12 33333333 {CAFE} AND ' && head -c 90 /dev/zero &&
        random_bytes 7 13; } >program.bin
    local tool
    for tool in xxd "xxd -u -g1" "xxd -g4 -c32" "xxd -e" "xxd -a" "xxd -p" "xxd -i" "xxd -c8" \
        "xxd -o 1024" "xxd -d" hexdump "hexdump -C" "hexdump -x" "hexdump -Cv" "od -tx1" "od -x" \
        "od -Ax -tx1z" "od -Ad -tx1" "od -An -v -tx1" "od -Ax -tx4" "od -tx2z"; do
        $tool program.bin >dump
        microtan convert dump --at 400 -o - --to bin >back || fail "$tool is refused"
        cmp back program.bin || fail "$tool is misread"
    done
    for tool in od "od -b" "od -tu1" "od -An -tx1" "xxd -b" "od -d"; do
        $tool program.bin >dump
        expect_status 2 microtan convert dump --at 400 -o out.bin
    done
}

test_a_ca65_listing_gives_what_the_linker_does() {
    need_program ca65 ld65
    # shellcheck disable=SC2016 # $ marks hex
    printf '%s\n' '.org $400' 'be = 5' 'start: ldx #be' 'ad: lda text,x' 'dec $200' 'jmp ad' \
        'text: .byte "LONGER THAN TWELVE BYTES"' '.word start' >a.s
    ca65 --list-bytes 0 -l whole.lst a.s
    ld65 -t none -o linked.bin a.o
    expect_status 0 microtan convert whole.lst -o listed.bin
    assert_same_file listed.bin linked.bin
    assert_lacks stderr warning
    ca65 -l cut.lst a.s
    expect_status 2 microtan convert cut.lst -o out.bin
    assert_contains stderr "--list-bytes 0"
    sed 1d a.s >relative.s
    ca65 --list-bytes 0 -l relative.lst relative.s
    expect_status 2 microtan convert relative.lst --at 400 -o out.bin
    assert_contains stderr "only the linker knows"
}

# saved_as ENCODING ENDING FILE
saved_as() {
    sed "s/\$/$2/" "$3" | tr -d '\n' | tr '\1' '\n' | iconv -f utf-8 -t "$1"
}

test_the_shared_inputs_give_their_right_results() {
    need_shared inputs/dumps inputs/basic
    local dumps=$SHARED/inputs/dumps basic=$SHARED/inputs/basic way name
    microtan convert "$dumps/load-address.prg" -o - >right.hex
    microtan convert "$dumps/right.0400.bin" --at 400 -o - | cmp - right.hex
    for way in 'utf-8 \x01' 'utf-16 \r\x01' 'cp1252 \r' 'utf-32be \x01'; do
        for name in "$dumps"/*.txt "$basic"/*.bas; do
            saved_as "${way% *}" "${way#* }" "$name" >"${name##*/}"
        done
        for name in xxd commas dollars unspaced text-column sum-column; do
            microtan convert $name.txt -o - 2>&1 | cmp - right.hex
        done
        for name in hexdump byte-list no-address; do
            microtan convert $name.txt --at 400 -o - 2>&1 | cmp - right.hex
            expect_status 2 microtan convert $name.txt -o -
        done
        assert_contains <(microtan convert mnemonics.txt -o -) :09040000A9008D0002CE000260
        expect_status 0 microtan convert missing-row.txt -o -
        assert_contains stderr "line 3: 0410-0417 is missing"
        for name in wrapped-goto wrapped-data letter-o; do
            expect_status 2 microtan convert $name.bas -o -
            assert_contains stderr "line 2: '$(sed -n 2p "$basic/$name.bas")'"
        done
        expect_status 0 microtan convert title-with-digit.bas -o - --to bas
        assert_equal "$(cat stdout)" '10 PRINT "OK"'
        assert_contains stderr "'3D MAZE' is taken for a title"
        assert_equal "$(microtan convert curly-quotes.bas -o - --to bas 2>&1)" \
            $'10 PRINT "Hello"\n20 PRINT "it\'s"'
        expect_status 0 microtan convert title-and-accents.bas -o - --to bas
        assert_equal "$(cat stdout)" $'10 REM CAFE - 1981\n20 PRINT "COST #5"'
        assert_contains stderr "É to E, – to -"
    done
}

run_tests "$@"

#!/usr/bin/env bash
# Tries the limits of docs/limits.md under caps on memory and processor time.
source "$(dirname "$0")/../support/support.sh"

capped() (
    ulimit -v $((512 * 1024)) -t 60
    microtan "$@"
)

# little_endian SIZE NUMBER
little_endian() {
    local i
    for ((i = 0; i < $1; i++)); do
        printf '%b' "\\x$(printf %02x $((($2 >> 8 * i) & 255)))"
    done
}

# wav_header RATE CHANNELS: of 16-bit samples, with the unknown length that a pipe has.
wav_header() {
    printf 'RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0'
    little_endian 2 "$2"
    little_endian 4 "$1"
    little_endian 4 $(($1 * $2 * 2))
    little_endian 2 $(($2 * 2))
    printf '\x10\0data\xff\xff\xff\xff'
}

uef_header() {
    printf 'UEF File!\0\x0a\0'
}

test_an_endless_program_file_is_refused() {
    expect_status 2 capped convert /dev/zero --at 400 -o out.hex
    assert_contains stderr "16 MiB"
    expect_status 2 capped encode - -o out.wav < <(yes :0104000042B9 || true)
    assert_contains stderr "16 MiB"
    assert_equal "$(ls -A)" $'stderr\nstdout'
}

test_a_program_may_fill_memory_but_not_pass_its_end() {
    random_bytes 1 65536 >all.bin
    capped convert all.bin --at 0 -o all.hex
    capped convert all.hex -o back.bin
    assert_same_file back.bin all.bin
    expect_status 2 capped convert all.bin --at 1 -o over.hex
    assert_contains stderr FFFF
}

test_a_hex_dump_may_fill_memory_but_not_pass_its_end() {
    random_bytes 1 65536 >all.bin
    od -An -v -tx1 all.bin | tr -d '\n' >one-line.txt
    capped convert one-line.txt --at 0 -o back.bin
    assert_same_file back.bin all.bin
    echo " 00 00" >>one-line.txt
    expect_status 2 capped convert one-line.txt --at 0 -o over.hex
    assert_contains stderr FFFF
    printf '0000000 00 00 00 00\n*\n7777770 01 01 01 01\n7777774\n' >squeezed.txt
    expect_status 2 capped convert squeezed.txt --at 0 -o over.hex
    assert_contains stderr FFFF
}

test_a_basic_program_has_a_longest_line_and_a_last_address() {
    printf '10 REM%9999999s\n' . >long.bas
    expect_status 2 capped convert long.bas -o out.hex
    assert_contains stderr "a BASIC line holds 250"
    seq -f '%.0f END' 63999 >many.bas
    expect_status 2 capped convert many.bas -o out.hex
    assert_contains stderr BBFF
}

test_a_file_that_is_all_faults_gets_a_few_and_a_count() {
    { yes $'10 END\n1O END' || true; } | head -n 200000 >faults.bas
    expect_status 2 capped convert faults.bas -o out.hex
    assert_equal "$(grep -c "letter in its number" stderr)" 51
    assert_contains stderr "and 99949 more"
    seq -f '%.0f PRINT "£"' 1000 >warnings.bas
    expect_status 0 capped convert warnings.bas -o out.hex
    assert_equal "$(grep -c "£ to #" stderr)" 50
    assert_contains stderr "950 more"
}

test_a_disk_has_a_greatest_size_and_number_of_files() {
    local sectors sector
    for sectors in $((34 * 9)) $((81 * 10)); do
        head -c $((sectors * 256)) /dev/zero >disk.img
        expect_status 2 capped convert disk.img -o out.hex
        assert_contains stderr "35 to 80 tracks"
    done
    {
        head -c 18 /dev/zero && printf '\x02\0' && head -c 236 /dev/zero
        for sector in {2..100}; do
            little_endian 1 $((sector / 10))
            little_endian 1 $((sector % 10 + 1))
            printf '%254s' ''
        done
        head -c $((700 * 256)) /dev/zero
    } >crowded.img
    expect_status 2 capped convert crowded.img -o out.hex
    assert_contains stderr "more than 800 files"
}

test_a_recording_outside_the_rates_or_channels_is_refused() {
    for rate in 3999 384001; do
        { wav_header $rate 1 && head -c 4000 /dev/zero; } >rate.wav
        expect_status 2 capped decode rate.wav
        assert_contains stderr "4000 to 384000"
    done
    { wav_header 44100 9 && head -c 3600 /dev/zero; } >wide.wav
    expect_status 2 capped decode wide.wav
    assert_contains stderr "1 to 8"
}

test_a_recording_at_both_limits_is_read() {
    { wav_header 384000 8 && random_bytes 2 160000; } >largest.wav
    expect_status 1 capped decode largest.wav
    assert_contains stderr "no files were found"
}

test_a_recording_larger_than_memory_streams_through_a_pipe() {
    expect_status 1 capped decode - < <(wav_header 192000 2 && head -c 600M /dev/zero)
    assert_contains stderr "silent"
}

test_too_many_recordings_are_refused() {
    mapfile -t names < <(seq 1001)
    expect_status 2 capped decode "${names[@]}"
    assert_contains stderr "at most 1000"
    mkdir box
    touch box/{1..1001}.wav
    expect_status 2 capped decode box
    assert_contains stderr "at most 1000"
}

test_an_image_that_unpacks_without_bound_is_refused() {
    { uef_header && head -c 100M /dev/zero; } | gzip -1 >bomb.uef
    expect_status 2 capped decode bomb.uef
    assert_contains stderr "64 MiB"
}

test_an_image_of_too_much_tape_is_refused() {
    {
        uef_header
        for _ in {1..500}; do printf '\x10\x01\x02\0\0\0\xff\xff'; done # 27 s of carrier each
    } >long.uef
    expect_status 2 capped decode long.uef
    assert_contains stderr "3 hours"

    # One chunk of 60 MiB of 55s, which change tone at every bit.
    { uef_header && printf '\0\x01\0\0\xc0\x03' && head -c 60M /dev/zero | tr '\0' U; } >dense.uef
    expect_status 2 capped decode dense.uef
    assert_contains stderr "16 million"
}

# csw_header RATE COMPRESSION
csw_header() {
    printf 'Compressed Square Wave\x1a\x02\0'
    little_endian 4 "$1"
    little_endian 4 0
    little_endian 1 "$2"
    head -c 18 /dev/zero
}

test_a_csw_image_has_the_same_limits() {
    need_program /usr/bin/python3
    csw_header 44100 1 >large.csw
    truncate -s 65M large.csw
    expect_status 2 capped decode large.csw
    assert_contains stderr "64 MiB"

    {
        csw_header 44100 2
        /usr/bin/python3 -c 'import sys, zlib
sys.stdout.buffer.write(zlib.compress(bytes([9]) * (65 << 20), 1))'
    } >bomb.csw
    expect_status 2 capped decode bomb.csw
    assert_contains stderr "64 MiB"

    { csw_header 44100 1 && printf '\0' && little_endian 4 $((44100 * 10801)); } >long.csw
    expect_status 2 capped decode long.csw
    assert_contains stderr "3 hours"

    { csw_header 96000 1 && head -c 17M <(yes A); } >dense.csw # no two pulses in a row are equal
    expect_status 2 capped decode dense.csw
    assert_contains stderr "16 million"
}

# bbc_blocks COUNT SIZE: a UEF image of so many different one-block files, each of SIZE bytes.
bbc_blocks() {
    uef_header
    /usr/bin/python3 - "$@" <<'PYTHON'
import binascii, struct, sys
def checked(data):
    return data + struct.pack(">H", binascii.crc_hqx(data, 0))
count, size = map(int, sys.argv[1:])
for i in range(count):
    header = b"A\0" + struct.pack("<IIHHBI", i, 0, 0 if size == 0 else 255, size, 0x80, 0)
    block = b"*" + checked(header) + (checked(bytes(size)) if size else b"")
    sys.stdout.buffer.write(struct.pack("<HI", 0x100, len(block)) + block)
PYTHON
}

test_more_blocks_or_bytes_than_one_decode_holds_are_refused() {
    need_program /usr/bin/python3
    bbc_blocks 20001 0 >many.uef
    expect_status 2 capped decode many.uef
    assert_contains stderr "20000 blocks"
    bbc_blocks 129 256 >large.uef # each is the last block of 64 KiB
    expect_status 2 capped decode large.uef
    assert_contains stderr "8 MiB"
}

test_a_basic_program_past_its_limits_is_refused() {
    printf '10 REM %0300d\n' 0 >wide.bas
    expect_status 2 capped convert wide.bas -o out.hex
    assert_contains stderr 250
    for line in {1..500}; do printf '%d REM %0100d\n' "$line" 0; done >long.bas
    expect_status 2 capped convert long.bas -o out.hex
    assert_contains stderr BBFF
}

# The copy would fill 4 GiB of disk, so a cap on file size stands in for the limit.
test_a_piped_recording_that_cannot_be_copied_is_refused() {
    ulimit -f 2048
    expect_status 2 capped decode - < <(printf fLaC && { cat /dev/zero || true; })
    assert_contains stderr "pipe WAV, or name a file"
}

test_sound_past_its_rates_or_leader_is_refused() {
    printf x >x.bin
    for option in --rate=7999:8000 --rate=192001:192000 --leader=601:600; do
        expect_status 2 capped encode x.bin@400 "${option%:*}" -o out.wav
        assert_contains stderr "${option#*:}"
    done
    expect_status 0 capped encode x.bin@400 --rate 8000 --bits 8 --leader 600 -o out.wav
}

# pieces COUNT: Intel HEX of so many separate bytes, from 2000 up.
pieces() {
    local i address
    for ((i = 0; i < $1; i++)); do
        address=$((0x2000 + 2 * i))
        printf ':01%04X00EA%02X\n' $address $(((-1 - (address >> 8) - address - 0xEA) & 255))
    done
    echo :00000001FF
}

test_too_many_inputs_records_or_pieces_are_refused() {
    printf x >x.bin
    mapfile -t inputs < <(printf 'x.bin@400\n%.0s' {1..257})
    expect_status 2 capped encode "${inputs[@]}" -o out.wav
    assert_contains stderr "limit of 256"
    expect_status 2 capped eprom pack "${inputs[@]}" -o card
    assert_contains stderr "limit of 256"

    pieces 257 >257.hex
    expect_status 2 capped encode 257.hex -o out.wav
    assert_contains stderr 256
    expect_status 2 capped eprom pack 257.hex -o card
    assert_contains stderr 256

    pieces 256 >256.hex
    expect_status 2 capped encode 256.hex --format turbo -o out.wav
    assert_contains stderr 255
    pieces 255 >255.hex
    expect_status 0 capped encode 255.hex --format turbo -o out.wav
}

test_a_file_too_large_for_its_tape_format_is_refused() {
    head -c 65537 /dev/zero >big
    echo "BIG 0 0" >big.inf
    expect_status 2 capped encode big --format bbc-1200 -o out.uef
    assert_contains stderr "64 KiB"
    head -c 262145 /dev/zero >stream
    expect_status 2 capped encode stream --format raw-1200-8N1 -o out.uef
    assert_contains stderr "256 KiB"
}

test_a_record_too_long_to_verify_is_refused() {
    random_bytes 4 35000 >long.bin
    capped encode long.bin@400 --ram 47 --rate 192000 --bits 8 -o long.wav >/dev/null
    expect_status 2 capped verify long.wav
    assert_contains stderr "too long to hold at 192000 Hz"
}

test_an_endless_inf_file_is_refused() {
    printf x >program
    ln -s /dev/zero program.inf
    expect_status 2 capped encode program --format bbc-1200 -o out.uef
    assert_contains stderr "4 KiB"
}

test_more_than_a_day_is_refused() {
    expect_status 2 capped run --seconds 86401
    assert_contains stderr 86400
    expect_status 2 capped record --seconds 86401
    assert_contains stderr 86400
}

test_oversized_firmware_text_and_maps_are_refused() {
    head -c 32K /dev/zero | tr '\0' '\352' >large.rom
    expect_status 2 capped run --rom large.rom --seconds 1
    assert_contains stderr 16384
    truncate -s 5M huge.rom
    expect_status 2 capped firmware add huge.rom
    assert_contains stderr "4096 KiB"
    expect_status 2 capped send --text /dev/zero --port ./no-port
    assert_contains stderr "1024 KiB"
    pieces 1 >one.hex
    expect_status 0 capped eprom pack one.hex -o card
    jq '.pieces = [.pieces[0] + {program: (range(257) % 256 + 1)}]' card/map.json >crowded.json
    mv crowded.json card/map.json
    expect_status 2 capped eprom unpack card -o out
    assert_contains stderr "256 pieces"
    truncate -s 2M card/map.json
    expect_status 2 capped eprom unpack card -o out
    assert_contains stderr "1024 KiB"
}

partial_file_exists() {
    compgen -G 'out/.microtan-*.partial' >/dev/null
}

test_an_interrupted_write_leaves_the_old_file_and_nothing_else() {
    random_bytes 3 40000 >big.bin
    mkdir out
    echo old >out/tape.wav
    for signal in INT TERM HUP; do
        env --default-signal microtan encode big.bin --at 400 --rate 192000 -o out/tape.wav \
            --force >/dev/null 2>&1 &
        wait_for partial_file_exists
        kill -s "$signal" $!
        status=0
        wait $! || status=$?
        assert_equal "$(kill -l "$status")" "$signal"
        assert_equal "$(ls -A out)" tape.wav
        assert_equal "$(cat out/tape.wav)" old
    done
}

run_tests "$@"

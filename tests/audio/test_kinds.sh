#!/usr/bin/env bash
# Sound files as encoders, phones and `cat` really leave them.
source "$(dirname "$0")/../support/support.sh"

# tape NAME [OPTION...]: makes NAME.wav, a short tape of the random file NAME.bin.
tape() {
    random_bytes "${#1}" 200 >"$1.bin"
    microtan encode "$1.bin" --at 1900 --format bbc-1200 --name "$1" --leader 1.5 -o "$1.wav" \
        "${@:2}" >/dev/null
}

transcode() {
    ffmpeg -nostdin -loglevel error "$@"
}

# assert_holds RECORDING NAME...: it decodes to those files, by name and through a pipe.
assert_holds() {
    local name
    for name in "${@:2}"; do cat "$name.bin"; done >expected
    expect_status 0 microtan decode -o - -- "$1"
    assert_same_file stdout expected
    assert_lacks stderr warning
    expect_status 0 microtan decode -o - - < <(cat -- "$1")
    assert_same_file stdout expected
}

test_a_variable_rate_mp3_with_no_header_is_read_past_its_estimated_length() {
    need_program ffmpeg sox
    tape A
    sox -R -n -r 44100 -b 16 loud.wav synth 1 whitenoise vol 0.5 # so that the first frame is large
    sox loud.wav A.wav late.wav pad 20@1
    transcode -i late.wav -q:a 2 -f mp3 - >late.mp3
    assert_holds late.mp3 A
}

test_joined_files_are_read_to_their_end() {
    need_program ffmpeg
    tape A && tape BB && tape CCC --rate 48000 --stereo
    for kind in mp3 ogg opus flac; do
        transcode -i A.wav -i BB.wav -i CCC.wav -map 0 A.$kind -map 1 BB.$kind -map 2 CCC.$kind
    done
    for kind in wav mp3 ogg opus flac; do
        cat A.$kind BB.$kind CCC.$kind >all.$kind
        assert_holds all.$kind A BB CCC
    done
}

test_sound_that_is_missed_is_named() {
    need_program ffmpeg
    tape A
    transcode -i A.wav A.mp3 A.ogg -movflags faststart A.m4a
    for kind in mp3 m4a; do
        head -c $(($(stat -c %s A.$kind) / 2)) A.$kind >cut.$kind
        expect_status 1 microtan decode cut.$kind
        assert_matches stderr "cut.$kind: the audio is cut or damaged.* [0-9]\.[0-9] s"
    done
    { cat A.ogg && head -c 300 A.ogg; } >chain.ogg
    expect_status 0 microtan decode chain.ogg
    assert_matches stderr "more Ogg audio is joined on after [0-9]\.[0-9] s"
}

test_what_phones_record_is_read_through_ffmpeg() {
    need_program ffmpeg
    tape A
    transcode -i A.wav A.m4a A.webm -write_id3v2 1 A.aac
    transcode -f lavfi -i color=size=16x16:rate=2 -i A.wav -shortest -codec:v mpeg4 A.mp4
    for file in A.m4a A.aac A.webm A.mp4; do
        assert_holds $file A
    done
    microtan convert A.m4a -o back.bin
    assert_same_file back.bin A.bin
}

test_no_file_name_means_anything_to_ffmpeg() {
    need_program ffmpeg
    tape A
    transcode -i A.wav A.m4a
    # shellcheck disable=SC2016
    for name in '-y' 'concat:a|b.m4a' '$(touch made); %d "x".m4a'; do
        cp A.m4a "./$name"
        assert_holds "$name" A
    done
    assert_absent made
}

test_a_video_with_no_sound_is_refused() {
    need_program ffmpeg
    transcode -f lavfi -i color=size=16x16:rate=2:duration=1 -codec:v mpeg4 mute.mp4
    expect_status 2 microtan decode mute.mp4
    assert_contains stderr "mute.mp4: this MP4, M4A or 3GP file is damaged or has no sound"
}

test_without_ffmpeg_the_cure_is_named() {
    printf '\0\0\0\x20ftypM4A ' >memo.m4a
    expect_status 2 env PATH="$MICROTAN_BUILD" microtan decode memo.m4a
    assert_contains stderr "apt install ffmpeg"
}

run_tests "$@"

# shellcheck shell=bash
# Virtual sound devices for real PortAudio. No test opens any other: each of these replaces ALSA's
# whole configuration, and hides any sound server that the user has.

isolate_sound() {
    export ALSA_CONFIG_PATH=$PWD/alsa.conf PULSE_SERVER=unix:$PWD/pulse.socket
    export JACK_NO_START_SERVER=1 JACK_DEFAULT_SERVER=none-$$
    : >alsa.conf
}

# file_device NAME RATE CHANNELS: adds a device that plays into played.wav in that format,
# and records the 16-bit samples in heard.raw. It has no clock, so it runs as fast as it is used.
file_device() {
    local format="format S16_LE; rate $2; channels $3"
    [[ -e heard.raw ]] || head -c 1048576 /dev/zero >heard.raw # past its end ALSA gives stale memory
    cat >>alsa.conf <<END
pcm.$1 {
  type asym
  playback.pcm { type plug; slave { $format
    pcm { type file; slave.pcm { type null } file "$PWD/played.wav"; format "wav" } } }
  capture.pcm { type plug; slave { $format
    pcm { type file; slave.pcm { type null } file "/dev/null"; infile "$PWD/heard.raw" } } }
}
END
}

# hear RECORDING RATE CHANNELS: what the file device will record, and then silence.
hear() {
    sox -R "$1" -t raw -e signed -b 16 -r "$2" -c "$3" heard.raw pad 0 2
}

# Starts a private PulseAudio whose default input is its default output, in real time.
pulse_loop() {
    XDG_RUNTIME_DIR=$PWD DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/none \
        pulseaudio -n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm=yes \
        -L "module-null-sink sink_name=loop rate=48000 norewinds=1" \
        -L "module-native-protocol-unix auth-anonymous=1 socket=$PWD/pulse.socket" \
        >pulse.log 2>&1 &
    wait_for pactl set-default-source loop.monitor 2>/dev/null
    echo 'pcm.default { type pulse }' >alsa.conf
}

# has_grown_past FILE SIZE
has_grown_past() {
    [[ -e $1 ]] && (($(wc -c <"$1") > $2))
}

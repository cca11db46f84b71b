#include "libtape/audio/signature.h"

#include <string.h>

/* In a pattern, '?' stands for any byte. */
static const struct {
    const char *pattern;
    struct signature signature;
} patterns[] = {
    {"RIFF????WAVE", {"WAV"}},
    {"RIFX????WAVE", {"WAV"}},
    {"RF64????WAVE", {"WAV"}},
    {"BW64????WAVE", {"WAV"}},
    {"riff\x2e\x91\xcf\x11", {"Wave64"}},
    {"fLaC", {"FLAC"}},
    {"OggS????????????????????????\x80theora", {"Ogg video", READ_BY_FFMPEG, "ogg"}},
    {"OggS????????????????????????fishead", {"Ogg video", READ_BY_FFMPEG, "ogg"}},
    {"OggS", {"Ogg"}},
    {"ID3\x02", {"MP3", READ_BY_MPG123}},
    {"ID3\x03", {"MP3", READ_BY_MPG123}},
    {"ID3\x04", {"MP3", READ_BY_MPG123}},
    {"FORM????AIF", {"AIFF"}},
    {"FORM????8SVX", {"IFF"}},
    {"FORM????16SV", {"IFF"}},
    {".snd", {"Sun audio"}},
    {"dns.", {"Sun audio"}},
    {"caff", {"Core Audio"}},
    {"Creative Voice File", {"VOC"}},
    {"NIST_1A", {"NIST"}},
    {"????ftyp", {"MP4, M4A or 3GP", READ_BY_FFMPEG, "mov"}},
    {"????moov", {"QuickTime", READ_BY_FFMPEG, "mov"}},
    {"????wide????mdat", {"QuickTime", READ_BY_FFMPEG, "mov"}},
    {"\x30\x26\xb2\x75\x8e\x66\xcf\x11", {"Windows Media", READ_BY_FFMPEG, "asf"}},
    {"\x1a\x45\xdf\xa3", {"WebM or Matroska", READ_BY_FFMPEG, "matroska"}},
    {"RIFF????AVI ", {"AVI", READ_BY_FFMPEG, "avi"}},
    {"FLV\x01", {"Flash video", READ_BY_FFMPEG, "flv"}},
    {"#!AMR", {"AMR", READ_BY_FFMPEG, "amr"}},
    {"wvpk", {"WavPack", READ_BY_FFMPEG, "wv"}},
    {"MAC ?\x0f", {"Monkey's Audio", READ_BY_FFMPEG, "ape"}},
};

static bool matches(const char *pattern, const uint8_t *start, size_t size) {
    const size_t length = strlen(pattern);
    for (size_t i = 0; i < length; i++) {
        if (i == size || (pattern[i] != '?' && (uint8_t)pattern[i] != start[i]))
            return false;
    }
    return true;
}

enum { FRAME_HEADER_SIZE = 6 };

/* These two give the size of the frame that starts at `header`, or 0 if none does. */

static size_t mp3_frame_size(const uint8_t *header) {
    static const uint16_t kilobits[2][16] = {
        {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0},
        {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0}};
    static const uint32_t rates[4][4] = {
        {11025, 12000, 8000, 0}, {0}, {22050, 24000, 16000, 0}, {44100, 48000, 32000, 0}};
    const unsigned version = header[1] >> 3 & 3U;
    const bool mpeg1 = version == 3;
    const uint32_t rate = rates[version][header[2] >> 2 & 3];
    const uint32_t bit_rate = 1000U * kilobits[mpeg1][header[2] >> 4];
    if (header[0] != 0xff || (header[1] & 0xe6) != 0xe2 || rate == 0 || bit_rate == 0)
        return 0;
    return (mpeg1 ? 144 : 72) * bit_rate / rate + (header[2] >> 1 & 1U);
}

static size_t aac_frame_size(const uint8_t *header) {
    if (header[0] != 0xff || (header[1] & 0xf6) != 0xf0)
        return 0;
    return (header[3] & 3U) << 11 | (unsigned)header[4] << 3 | (unsigned)header[5] >> 5;
}

/* A bare stream of frames has only a few bits of signature, which a program could start with by
 * chance, so ask for three frames in a row. */
static bool starts_with_frames(const uint8_t *start, size_t size,
                               size_t (*frame_size)(const uint8_t *header)) {
    size_t offset = 0;
    for (int frame = 0; frame < 3; frame++) {
        const size_t step = offset + FRAME_HEADER_SIZE <= size ? frame_size(start + offset) : 0;
        if (step < FRAME_HEADER_SIZE)
            return false;
        offset += step;
    }
    return true;
}

const struct signature *signature_identify(const uint8_t *start, size_t size) {
    static const struct signature mp3 = {"MP3", READ_BY_MPG123};
    static const struct signature aac = {"AAC", READ_BY_FFMPEG, "aac"};
    for (size_t i = 0; i < sizeof patterns / sizeof patterns[0]; i++) {
        if (matches(patterns[i].pattern, start, size))
            return &patterns[i].signature;
    }
    if (starts_with_frames(start, size, mp3_frame_size))
        return &mp3;
    return starts_with_frames(start, size, aac_frame_size) ? &aac : NULL;
}

const struct signature *signature_of_stream(struct byte_stream *input) {
    enum { TAG_HEADER_SIZE = 10, AT_TAG_SIZE = 6 };
    uint8_t start[SIGNATURE_SIZE];
    const size_t size = byte_stream_peek(input, 0, start, sizeof start);
    const struct signature *signature = signature_identify(start, size);
    if (!signature || size < TAG_HEADER_SIZE || !matches("ID3", start, size))
        return signature;
    uint64_t tag_size = 0;
    for (size_t i = AT_TAG_SIZE; i < TAG_HEADER_SIZE; i++)
        tag_size = tag_size << 7 | (start[i] & 0x7FU);
    const struct signature *tagged = signature_identify(
        start, byte_stream_peek(input, TAG_HEADER_SIZE + tag_size, start, sizeof start));
    return tagged ? tagged : signature;
}

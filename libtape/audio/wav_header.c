#include "libtape/audio/wav_header.h"

#include "libtape/audio/pcm.h"
#include "libtape/base/bytes.h"

#include <ctype.h>
#include <sndfile.h>
#include <string.h>

enum {
    RIFF_HEADER_SIZE = 12,
    CHUNK_HEADER_SIZE = 8,
    PLAIN_FORMAT_SIZE = 16,
    EXTENSIBLE_FORMAT_SIZE = 26, /* as far as the real tag */
    MAX_CHUNKS_BEFORE_DATA = 256,
    MAX_TRAILING_CHUNK_SIZE = 16 << 20,
};

enum { TAG_PCM = 1, TAG_FLOAT = 3, TAG_ALAW = 6, TAG_ULAW = 7, TAG_EXTENSIBLE = 0xfffe };

static int encoding_of(uint32_t tag, uint32_t sample_size) {
    static const struct {
        uint32_t tag, sample_size;
        int encoding;
    } encodings[] = {
        {TAG_PCM, 1, SF_FORMAT_PCM_U8},  {TAG_PCM, 2, SF_FORMAT_PCM_16},
        {TAG_PCM, 3, SF_FORMAT_PCM_24},  {TAG_PCM, 4, SF_FORMAT_PCM_32},
        {TAG_FLOAT, 4, SF_FORMAT_FLOAT}, {TAG_FLOAT, 8, SF_FORMAT_DOUBLE},
        {TAG_ALAW, 1, SF_FORMAT_ALAW},   {TAG_ULAW, 1, SF_FORMAT_ULAW},
    };
    for (size_t i = 0; i < sizeof encodings / sizeof encodings[0]; i++) {
        if (encodings[i].tag == tag && encodings[i].sample_size == sample_size)
            return encodings[i].encoding;
    }
    return 0;
}

static void parse_format(struct byte_stream *input, uint64_t offset, uint32_t size,
                         struct wav_header *header) {
    uint8_t format[EXTENSIBLE_FORMAT_SIZE] = {0};
    byte_stream_peek(input, offset, format, size < sizeof format ? size : sizeof format);
    uint32_t tag = bytes_read_le(format, 2);
    if (tag == TAG_EXTENSIBLE)
        tag = bytes_read_le(format + 24, 2);
    header->channels = bytes_read_le(format + 2, 2);
    header->rate = bytes_read_le(format + 4, 4);
    const uint32_t frame_size = bytes_read_le(format + 12, 2);
    const uint32_t bits = bytes_read_le(format + 14, 2);
    /* Some recorders keep 24 bits in four bytes without saying so. */
    const bool padded = bits == 24 && frame_size == 4 * header->channels;
    header->sample_size = padded ? 0 : (bits + 7) / 8;
    header->encoding = encoding_of(tag, header->sample_size);
}

/* RF64 keeps the real length in its ds64 chunk. */
static uint64_t parse_long_size(struct byte_stream *input, uint64_t offset) {
    uint8_t size[8] = {0};
    byte_stream_peek(input, offset + 8, size, sizeof size);
    return (uint64_t)bytes_read_le(size + 4, 4) << 32 | bytes_read_le(size, 4);
}

static bool is_wav(struct byte_stream *input) {
    uint8_t riff[RIFF_HEADER_SIZE];
    return byte_stream_peek(input, 0, riff, sizeof riff) == sizeof riff &&
           memcmp(riff + 8, "WAVE", 4) == 0 &&
           (memcmp(riff, "RIFF", 4) == 0 || memcmp(riff, "RF64", 4) == 0 ||
            memcmp(riff, "BW64", 4) == 0);
}

bool wav_header_find(struct byte_stream *input, struct wav_header *header) {
    *header = (struct wav_header){.data_size = WAV_UNKNOWN_SIZE};
    if (!is_wav(input))
        return false;
    uint64_t offset = RIFF_HEADER_SIZE;
    for (int i = 0; i < MAX_CHUNKS_BEFORE_DATA; i++) {
        uint8_t chunk[CHUNK_HEADER_SIZE];
        if (byte_stream_peek(input, offset, chunk, sizeof chunk) != sizeof chunk)
            return false;
        offset += sizeof chunk;
        const uint32_t size = bytes_read_le(chunk + 4, 4);
        if (memcmp(chunk, "data", 4) == 0) {
            header->data_offset = offset;
            if (size != WAV_UNKNOWN_SIZE)
                header->data_size = size;
            return header->encoding != 0;
        }
        if (memcmp(chunk, "fmt ", 4) == 0)
            parse_format(input, offset, size, header);
        else if (memcmp(chunk, "ds64", 4) == 0)
            header->data_size = parse_long_size(input, offset);
        offset += (uint64_t)size + size % 2;
    }
    return false;
}

static bool starts_chunk_or_tag(const uint8_t *bytes) {
    if (memcmp(bytes, "ID3", 3) == 0 || memcmp(bytes, "TAG", 3) == 0 ||
        memcmp(bytes, "RIFF", 4) == 0)
        return true;
    for (int i = 0; i < 4; i++) {
        if (!isalnum(bytes[i]) && bytes[i] != ' ' && bytes[i] != '_')
            return false;
    }
    return bytes_read_le(bytes + 4, 4) <= MAX_TRAILING_CHUNK_SIZE;
}

bool wav_data_can_end(struct byte_stream *input, uint64_t skip) {
    uint8_t next[CHUNK_HEADER_SIZE + 1];
    const size_t count = byte_stream_peek(input, skip, next, sizeof next);
    /* An odd length may or may not be followed by a byte of padding. */
    return count < sizeof next || starts_chunk_or_tag(next) ||
           (next[0] == 0 && starts_chunk_or_tag(next + 1));
}

void wav_skip_trailing_chunks(struct byte_stream *input) {
    uint8_t next[CHUNK_HEADER_SIZE + 1];
    while (!is_wav(input) && byte_stream_peek(input, 0, next, sizeof next) == sizeof next) {
        const bool is_padding = next[0] == 0;
        if (!starts_chunk_or_tag(next + is_padding) || memcmp(next, "ID3", 3) == 0)
            return;
        const uint64_t size =
            is_padding ? 1 : CHUNK_HEADER_SIZE + (uint64_t)bytes_read_le(next + 4, 4);
        if (!byte_stream_seek(input, input->position + size))
            return;
    }
}

void wav_header_format(const struct wav_header *header, uint8_t bytes[WAV_HEADER_SIZE]) {
    static const uint8_t layout[WAV_HEADER_SIZE] = "RIFF....WAVEfmt ....................data...";
    const uint32_t frame_size = header->channels * header->sample_size;
    const bool known = header->data_size < WAV_UNKNOWN_SIZE - WAV_HEADER_SIZE;
    const uint32_t size = (uint32_t)header->data_size;
    const uint32_t riff_size = WAV_HEADER_SIZE - CHUNK_HEADER_SIZE + size + size % 2;
    memcpy(bytes, layout, sizeof layout);
    pcm_store(bytes + 4, 4, known ? riff_size : WAV_UNKNOWN_SIZE);
    pcm_store(bytes + 16, 4, PLAIN_FORMAT_SIZE);
    pcm_store(bytes + 20, 2, TAG_PCM);
    pcm_store(bytes + 22, 2, header->channels);
    pcm_store(bytes + 24, 4, header->rate);
    pcm_store(bytes + 28, 4, header->rate * frame_size);
    pcm_store(bytes + 32, 2, frame_size);
    pcm_store(bytes + 34, 2, 8 * header->sample_size);
    pcm_store(bytes + 40, 4, known ? size : WAV_UNKNOWN_SIZE);
}

/* The part of zlib that libtape uses: CRC-32, and unpacking a gzip (RFC 1952) or zlib (RFC 1950)
 * stream that is all there at the first call. A browser's own unpacker cannot be waited for. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "libtape/audio/image.h"
#include "tools/web/platform/deflate.h"

enum { GZIP_HEADER_SIZE = 10, ZLIB_HEADER_SIZE = 2 };
enum { GZIP_HEADER_CRC = 2, GZIP_EXTRA = 4, GZIP_NAME = 8, GZIP_COMMENT = 16 };

struct internal_state {
    struct bytes unpacked;
    size_t given;
    int status; /* to return once it has all been given; Z_OK before the first call */
};

uLong crc32_z(uLong crc, const Bytef *data, z_size_t size) {
    uint32_t remainder = ~(uint32_t)crc;
    for (size_t i = 0; i < size; i++) {
        remainder ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            remainder = remainder >> 1 ^ (remainder & 1 ? 0xEDB88320 : 0);
    }
    return ~remainder;
}

uLong crc32(uLong crc, const Bytef *data, uInt size) {
    return crc32_z(crc, data, size);
}

/* As the stream stores it, high byte first, read low byte first. */
static uint32_t stored_adler32(const struct bytes *bytes) {
    uint32_t low = 1, high = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        low = (low + bytes->data[i]) % 65521;
        high = (high + low) % 65521;
    }
    return __builtin_bswap32(high << 16 | low);
}

/* More than `size` if the header is cut short. */
static size_t gzip_header_size(const uint8_t *data, size_t size) {
    size_t at = GZIP_HEADER_SIZE;
    const unsigned flags = size >= at ? data[3] : 0;
    if (flags & GZIP_EXTRA)
        at += 2 + (at + 2 <= size ? bytes_read_le(data + at, 2) : 0);
    for (unsigned field = GZIP_NAME; field <= GZIP_COMMENT; field *= 2)
        if (flags & field && at <= size)
            at += strnlen((const char *)data + at, size - at) + 1;
    return at + (flags & GZIP_HEADER_CRC ? 2 : 0);
}

static int unpack(z_stream *stream, struct bytes *out) {
    const uint8_t *data = stream->next_in;
    const size_t size = stream->avail_in;
    if (size < ZLIB_HEADER_SIZE)
        return Z_BUF_ERROR;
    const bool is_gzip = data[0] == 0x1F && data[1] == 0x8B;
    if (!is_gzip && ((data[0] & 0x0F) != Z_DEFLATED || (data[0] << 8 | data[1]) % 31 != 0))
        return Z_DATA_ERROR;
    const size_t start = is_gzip ? gzip_header_size(data, size) : ZLIB_HEADER_SIZE;
    if (start > size)
        return Z_BUF_ERROR;

    size_t used;
    const enum deflate_status status =
        deflate_unpack(data + start, size - start, IMAGE_LIMIT, out, &used);
    if (status == DEFLATE_FULL || status == DEFLATE_DAMAGED)
        return status == DEFLATE_FULL ? Z_MEM_ERROR : Z_DATA_ERROR;
    const size_t end = start + used + (is_gzip ? 8 : 4);
    if (status == DEFLATE_CUT || end > size)
        return Z_BUF_ERROR;

    stream->next_in += end;
    stream->avail_in -= (uInt)end;
    const uLong check = is_gzip ? crc32_z(0, out->data, out->size) : stored_adler32(out);
    return bytes_read_le(data + start + used, 4) == check ? Z_STREAM_END : Z_DATA_ERROR;
}

int inflateInit2_(z_stream *stream, int window_bits, const char *version, int stream_size) {
    (void)window_bits, (void)version, (void)stream_size;
    stream->state = calloc(1, sizeof *stream->state);
    return stream->state ? Z_OK : Z_MEM_ERROR;
}

int inflate(z_stream *stream, int flush) {
    (void)flush;
    struct internal_state *state = stream->state;
    if (state->status == Z_OK)
        state->status = unpack(stream, &state->unpacked);
    const size_t left = state->unpacked.size - state->given;
    const size_t count = left < stream->avail_out ? left : stream->avail_out;
    if (count > 0)
        memcpy(stream->next_out, state->unpacked.data + state->given, count);
    state->given += count;
    stream->next_out += count;
    stream->avail_out -= (uInt)count;
    return count < left ? Z_OK : state->status;
}

int inflateReset(z_stream *stream) {
    bytes_free(&stream->state->unpacked);
    *stream->state = (struct internal_state){0};
    return Z_OK;
}

int inflateEnd(z_stream *stream) {
    inflateReset(stream);
    free(stream->state);
    stream->state = NULL;
    return Z_OK;
}

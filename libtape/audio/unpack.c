#include "libtape/audio/unpack.h"

#define ZLIB_CONST
#include <zlib.h>

enum { ZLIB_OR_GZIP = MAX_WBITS + 32, PIECE_SIZE = 32768 };

bool unpack_is_gzip(const uint8_t *data, size_t size) {
    return size >= 2 && data[0] == 0x1f && data[1] == 0x8b;
}

size_t unpack_start(const uint8_t *data, size_t size, uint8_t *out, size_t capacity) {
    z_stream stream = {.next_in = data, .avail_in = (uInt)size, .avail_out = (uInt)capacity};
    stream.next_out = out;
    if (inflateInit2(&stream, ZLIB_OR_GZIP) != Z_OK)
        return 0;
    inflate(&stream, Z_SYNC_FLUSH);
    inflateEnd(&stream);
    return capacity - stream.avail_out;
}

bool unpack_image(struct image *image, const uint8_t *data, size_t size, struct bytes *out,
                  struct tape_error *error) {
    z_stream stream = {.next_in = data, .avail_in = (uInt)size};
    if (inflateInit2(&stream, ZLIB_OR_GZIP) != Z_OK)
        return tape_fail_memory(error);
    int status = Z_OK;
    size_t total = 0;
    while (status == Z_OK && total <= IMAGE_LIMIT) {
        uint8_t piece[PIECE_SIZE];
        stream.next_out = piece;
        stream.avail_out = sizeof piece;
        status = inflate(&stream, Z_NO_FLUSH);
        total += sizeof piece - stream.avail_out;
        if (total <= IMAGE_LIMIT)
            bytes_append(out, piece, sizeof piece - stream.avail_out);
        /* BeebEm appends a new gzip member each time that it saves to an image. */
        if (status == Z_STREAM_END && unpack_is_gzip(stream.next_in, stream.avail_in))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (total > IMAGE_LIMIT)
        return tape_fail(error, "%s: unpacks to more than %d MiB, the limit for a tape image",
                         image->name, IMAGE_LIMIT_MIB);
    if (out->failed || status == Z_MEM_ERROR)
        return tape_fail_memory(error);
    if (status == Z_BUF_ERROR)
        image->repair = IMAGE_IS_CUT;
    else if (status != Z_STREAM_END)
        return tape_fail(error, "%s: its compressed data is damaged; find another copy",
                         image->name);
    return true;
}

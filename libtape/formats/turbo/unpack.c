/* The host's counterpart of turbo_unpacker.s, which trusts nothing that it reads. */
#include "libtape/formats/turbo/packing.h"

enum { LARGEST_NUMBER = 0xFFFF };

struct stream {
    uint8_t *memory;
    size_t read, made, limit;
    unsigned bits, bits_left;
    bool is_broken;
};

static unsigned read_byte(struct stream *stream) {
    stream->is_broken |= stream->read >= stream->limit;
    return stream->is_broken ? 0 : stream->memory[stream->read++];
}

static unsigned read_address(struct stream *stream) {
    unsigned high = read_byte(stream);
    return high << 8 | read_byte(stream);
}

static unsigned read_bit(struct stream *stream) {
    if (stream->bits_left == 0) {
        stream->bits = read_byte(stream);
        stream->bits_left = 8;
    }
    return stream->bits >> --stream->bits_left & 1;
}

static size_t read_number(struct stream *stream) {
    size_t number = 1;
    while (!stream->is_broken && read_bit(stream)) {
        number = number << 1 | read_bit(stream);
        stream->is_broken |= number > LARGEST_NUMBER;
    }
    return number;
}

static void expand_phrase(struct stream *stream) {
    for (size_t plain = read_number(stream) - 1; plain > 0; plain--) {
        unsigned byte = read_byte(stream);
        if (stream->is_broken)
            return;
        stream->memory[stream->made++] = (uint8_t)byte;
    }
    size_t distance = 256 * read_number(stream);
    distance -= read_byte(stream);
    size_t length = read_number(stream) + 1;
    stream->is_broken |= distance > stream->made || stream->made + length > stream->read;
    for (; length > 0 && !stream->is_broken; length--, stream->made++)
        stream->memory[stream->made] = stream->memory[stream->made - distance];
}

size_t packing_unpack(uint8_t *memory, size_t size, size_t offset, size_t trusted, bool *is_whole) {
    struct stream stream = {.read = offset, .limit = trusted < size ? trusted : size};
    stream.memory = memory;
    unsigned target = read_address(&stream);
    size_t stop = (uint16_t)(read_address(&stream) - target);
    read_address(&stream);
    while (!stream.is_broken && stream.made < stop)
        expand_phrase(&stream);
    *is_whole = !stream.is_broken && stream.made == stop && stream.read == stop;
    return stream.made;
}

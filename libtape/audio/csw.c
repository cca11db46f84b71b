/* Compressed Square Wave, versions 1 and 2: the length of each half-cycle, in samples. */
#include "libtape/audio/unpack.h"

#include <string.h>

static const char signature[] = "Compressed Square Wave\x1a";

enum { AT_MAJOR = 0x17, AT_MINOR = 0x18, AT_RATE = 0x19 };
enum { V1_AT_COMPRESSION = 0x1b, V1_AT_FLAGS = 0x1c, V1_HEADER_SIZE = 0x20 };
enum {
    V2_AT_COMPRESSION = 0x21,
    V2_AT_FLAGS = 0x22,
    V2_AT_EXTENSION = 0x23,
    V2_HEADER_SIZE = 0x34
};
enum { RUN_LENGTHS = 1, PACKED_RUN_LENGTHS = 2, FLAG_STARTS_HIGH = 1, LONG_PULSE_SIZE = 4 };
enum { LOWEST_RATE = 1000, HIGHEST_RATE = 4000000 };

/* The format has no silence: it holds one level through a gap. A sound card must not. */
#define SHORTEST_GAP_SECONDS 0.02

struct header {
    uint32_t rate;
    uint8_t compression, flags;
    size_t size;
};

bool csw_recognise(const uint8_t *start, size_t size) {
    return size >= strlen(signature) && memcmp(start, signature, strlen(signature)) == 0;
}

static bool read_header(const char *name, const uint8_t *data, size_t size, struct header *header,
                        struct tape_error *error) {
    if (!csw_recognise(data, size))
        return tape_fail(error, "%s: not a CSW image", name);
    if (size >= V1_HEADER_SIZE && data[AT_MAJOR] == 1)
        *header = (struct header){bytes_read_le(data + AT_RATE, 2), data[V1_AT_COMPRESSION],
                                  data[V1_AT_FLAGS], V1_HEADER_SIZE};
    else if (size >= V2_HEADER_SIZE && data[AT_MAJOR] == 2)
        *header =
            (struct header){bytes_read_le(data + AT_RATE, 4), data[V2_AT_COMPRESSION],
                            data[V2_AT_FLAGS], V2_HEADER_SIZE + (size_t)data[V2_AT_EXTENSION]};
    else if (size >= V2_HEADER_SIZE)
        return tape_fail(error, "%s: this is CSW version %u.%02u; versions 1 and 2 can be read",
                         name, data[AT_MAJOR], data[AT_MINOR]);
    if (header->size == 0 || header->size > size)
        return tape_fail(error, "%s: the CSW header is cut short; find another copy", name);
    if (header->rate < LOWEST_RATE || header->rate > HIGHEST_RATE)
        return tape_fail(error, "%s: the CSW header gives an impossible sample rate, %u Hz", name,
                         header->rate);
    if (header->compression != RUN_LENGTHS && header->compression != PACKED_RUN_LENGTHS)
        return tape_fail(error, "%s: the CSW header gives an unknown compression, type %u", name,
                         header->compression);
    return true;
}

static void add_pulse(struct pulses *pulses, double seconds) {
    const bool is_low = pulses->next_is_low;
    if (seconds >= SHORTEST_GAP_SECONDS)
        pulses_add_silence(pulses, seconds);
    else if (seconds > 0)
        pulses_add(pulses, seconds, 1);
    pulses->next_is_low = !is_low;
}

/* A length is one byte, or a zero and then four bytes. */
static void read_lengths(struct image *image, const uint8_t *data, size_t size, uint32_t rate) {
    for (size_t at = 0; at < size && !image->pulses.failed;) {
        uint32_t samples = data[at++];
        if (samples == 0) {
            if (size - at < LONG_PULSE_SIZE) {
                image->repair = IMAGE_IS_CUT;
                return;
            }
            samples = bytes_read_le(data + at, LONG_PULSE_SIZE);
            at += LONG_PULSE_SIZE;
        }
        add_pulse(&image->pulses, (double)samples / rate);
    }
}

bool csw_read(struct image *image, const uint8_t *data, size_t size, struct tape_error *error) {
    struct header header = {0};
    if (!read_header(image->name, data, size, &header, error))
        return false;
    image->pulses.next_is_low = !(header.flags & FLAG_STARTS_HIGH);
    if (header.compression == RUN_LENGTHS) {
        read_lengths(image, data + header.size, size - header.size, header.rate);
        return image_check_limits(image, error);
    }
    struct bytes lengths = {0};
    const bool unpacked =
        unpack_image(image, data + header.size, size - header.size, &lengths, error);
    if (unpacked)
        read_lengths(image, lengths.data, lengths.size, header.rate);
    bytes_free(&lengths);
    return unpacked && image_check_limits(image, error);
}

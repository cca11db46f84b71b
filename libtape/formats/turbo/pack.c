/* Finds the cheapest series of phrases by dynamic programming, and writes it. */
#include "libtape/formats/turbo/packing.h"

#include <stdlib.h>

enum {
    NEXT_STREAM_OFFSET = 4,
    SHORTEST_MATCH = 2,
    LONG_MATCH = 256, /* taken whole, or a run of one byte would cost the square of its length */
    MOST_CANDIDATES = 512, /* for a match; more would pack a little tighter, and take longer */
    BYTE_PAIRS = 0x10000,
};

#define UNREACHED UINT32_MAX

/* What is known of the bytes before one position. */
struct position {
    uint32_t closed_bits;      /* their least cost in whole phrases... */
    uint32_t length, distance; /* ...and the last one's match */
    uint32_t open_bits;        /* their least cost in phrases and then plain bytes... */
    uint32_t plain;            /* ...of which there are this many */
    uint32_t earlier;          /* 1 + the last position with the same next two bytes, or 0 */
    uint32_t phrase_end;       /* on the chosen path: of the phrase that starts here */
};

static uint32_t number_bits(uint32_t number) {
    uint32_t bits = 1;
    for (; number > 1; number >>= 1)
        bits += 2;
    return bits;
}

static uint32_t distance_pages(uint32_t distance) {
    return (distance + 255) / 256;
}

static bool link_pairs(const uint8_t *data, size_t size, struct position *positions) {
    uint32_t *latest = calloc(BYTE_PAIRS, sizeof *latest);
    if (latest == NULL)
        return false;
    for (uint32_t at = 0; at + 1 < size; at++) {
        uint32_t pair = bytes_read_le(data + at, 2);
        positions[at].earlier = latest[pair];
        latest[pair] = at + 1;
    }
    free(latest);
    return true;
}

static void choose_plain_bytes(struct position *positions, size_t at) {
    struct position *here = &positions[at];
    here->open_bits = here->closed_bits == UNREACHED ? UNREACHED : here->closed_bits + 1;
    if (at > 0) {
        uint32_t plain = positions[at - 1].plain + 1;
        uint32_t bits =
            positions[at - 1].open_bits + 8 + number_bits(plain + 1) - number_bits(plain);
        if (bits < here->open_bits) {
            here->open_bits = bits;
            here->plain = plain;
        }
    }
}

/* Tries the matches that start at `at`, nearest first, and returns the length of the longest. */
static uint32_t offer_matches(const uint8_t *data, size_t size, struct position *positions,
                              uint32_t at) {
    uint32_t longest = SHORTEST_MATCH - 1;
    uint32_t link = positions[at].earlier;
    for (int tries = 0; link != 0 && tries < MOST_CANDIDATES && longest < LONG_MATCH; tries++) {
        uint32_t from = link - 1;
        uint32_t bits = positions[at].open_bits + number_bits(distance_pages(at - from)) + 8;
        for (uint32_t length = 1; at + length <= size; length++) {
            if (data[from + length - 1] != data[at + length - 1])
                break;
            struct position *end = &positions[at + length];
            if (length > longest && bits + number_bits(length - 1) < end->closed_bits) {
                end->closed_bits = bits + number_bits(length - 1);
                end->length = length;
                end->distance = at - from;
            }
            longest = length > longest ? length : longest;
        }
        link = positions[from].earlier;
    }
    return longest;
}

/* Links the phrases that save the most, from position 0 through `phrase_end`. */
static void choose_phrases(const uint8_t *data, size_t size, struct position *positions) {
    for (size_t at = 1; at <= size; at++)
        positions[at].closed_bits = UNREACHED;
    uint32_t best_end = 0, search_from = 0;
    int64_t best_saving = 0;
    for (uint32_t at = 0; at <= size; at++) {
        choose_plain_bytes(positions, at);
        int64_t saving = 8 * (int64_t)at - positions[at].closed_bits;
        if (saving > best_saving) {
            best_saving = saving;
            best_end = at;
        }
        if (at >= search_from) {
            uint32_t longest = offer_matches(data, size, positions, at);
            search_from = longest >= LONG_MATCH ? at + longest : 0;
        }
    }
    for (uint32_t end = best_end; end > 0;) {
        uint32_t match_start = end - positions[end].length;
        uint32_t start = match_start - positions[match_start].plain;
        positions[start].phrase_end = end;
        end = start;
    }
}

struct bit_writer {
    struct bytes *out;
    size_t byte_at;
    unsigned next_bit; /* a mask; 0 when the byte is full */
};

static void put_bit(struct bit_writer *writer, bool bit) {
    if (writer->next_bit == 0) {
        writer->byte_at = writer->out->size;
        writer->next_bit = 0x80;
        bytes_push(writer->out, 0);
    }
    if (bit && !writer->out->failed)
        writer->out->data[writer->byte_at] |= (uint8_t)writer->next_bit;
    writer->next_bit >>= 1;
}

static void put_number(struct bit_writer *writer, uint32_t number) {
    for (uint32_t digit = number_bits(number) / 2; digit-- > 0;) {
        put_bit(writer, true);
        put_bit(writer, number >> digit & 1);
    }
    put_bit(writer, false);
}

/* Keeps phrases up to the one after which most has been saved. No earlier output can then overtake
 * the stream that it comes from. Returns how many bytes those phrases make. */
static size_t write_phrases(const uint8_t *data, const struct position *positions,
                            struct bytes *out) {
    struct bit_writer writer = {.out = out};
    size_t best_made = 0, best_size = out->size;
    for (uint32_t at = 0; positions[at].phrase_end != 0; at = positions[at].phrase_end) {
        uint32_t end = positions[at].phrase_end;
        const struct position *match = &positions[end];
        uint32_t plain = end - match->length - at;
        put_number(&writer, plain + 1);
        bytes_append(out, data + at, plain);
        put_number(&writer, distance_pages(match->distance));
        bytes_push(out, (uint8_t)-match->distance);
        put_number(&writer, match->length - 1);
        if (end + best_size > best_made + out->size) {
            best_made = end;
            best_size = out->size;
        }
    }
    out->size = best_size;
    return best_made;
}

static void set_address(struct bytes *packed, size_t offset, size_t address) {
    packed->data[offset] = (uint8_t)(address >> 8);
    packed->data[offset + 1] = (uint8_t)address;
}

bool packing_pack(const uint8_t *data, size_t size, uint16_t address, struct bytes *packed) {
    struct position *positions = calloc(size + 1, sizeof *positions);
    if (positions == NULL || !link_pairs(data, size, positions)) {
        free(positions);
        return false;
    }
    choose_phrases(data, size, positions);
    bytes_fill(packed, 0, PACKING_HEADER_SIZE);
    size_t made = write_phrases(data, positions, packed);
    bytes_append(packed, data + made, size - made);
    free(positions);
    if (packed->failed)
        return false;
    set_address(packed, 0, address);
    set_address(packed, 2, address + made);
    return true;
}

void packing_set_next_stream(struct bytes *packed, uint16_t address) {
    set_address(packed, NEXT_STREAM_OFFSET, address);
}

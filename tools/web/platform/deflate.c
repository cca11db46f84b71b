#include "tools/web/platform/deflate.h"

#include <string.h>

enum {
    LONGEST_CODE = 15,
    END_OF_BLOCK = 256,
    LITERAL_CODES = 288,
    DISTANCE_CODES = 32,
    LENGTH_CODES = 19,
};

struct unpacker {
    const uint8_t *data;
    size_t size, limit;
    uint64_t bit;
    struct bytes *out;
    enum deflate_status status; /* the first trouble stays */
};

/* A canonical Huffman code: its symbols in order of code, and how many have each length. */
struct code {
    uint16_t counts[LONGEST_CODE + 1];
    uint16_t symbols[LITERAL_CODES];
};

static void stop(struct unpacker *in, enum deflate_status status) {
    if (in->status == DEFLATE_DONE)
        in->status = status;
}

static bool goes_on(struct unpacker *in) {
    if (in->out->size > in->limit || in->out->failed)
        stop(in, DEFLATE_FULL);
    return in->status == DEFLATE_DONE;
}

static unsigned read_bits(struct unpacker *in, unsigned count) {
    if ((in->bit + count + 7) / 8 > in->size) {
        stop(in, DEFLATE_CUT);
        return 0;
    }
    unsigned value = 0;
    for (unsigned i = 0; i < count; i++, in->bit++)
        value |= (in->data[in->bit / 8] >> in->bit % 8 & 1U) << i;
    return value;
}

static struct code make_code(const uint8_t *lengths, unsigned count) {
    struct code code = {0};
    size_t filled = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++) {
        for (unsigned symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] == length) {
                code.symbols[filled++] = (uint16_t)symbol;
                code.counts[length]++;
            }
        }
    }
    return code;
}

static unsigned read_symbol(struct unpacker *in, const struct code *code) {
    unsigned rank = 0, shorter = 0; /* among the codes of this length, and before them */
    for (unsigned length = 1; length <= LONGEST_CODE; length++) {
        rank = rank << 1 | read_bits(in, 1);
        if (rank < code->counts[length])
            return code->symbols[shorter + rank];
        rank -= code->counts[length];
        shorter += code->counts[length];
    }
    stop(in, DEFLATE_DAMAGED);
    return 0;
}

/* Lengths and distances are both coded as a range, each `group` of which is twice as wide as the
 * last, and then a place within it. */
static size_t read_ranged(struct unpacker *in, unsigned symbol, unsigned group) {
    if (symbol < 2 * group)
        return symbol;
    const unsigned extra = symbol / group - 1;
    return ((group + symbol % group) << extra) + read_bits(in, extra);
}

static void copy_match(struct unpacker *in, unsigned symbol, const struct code *distances) {
    const size_t length = symbol == 28 ? 258 : 3 + read_ranged(in, symbol, 4);
    const unsigned range = read_symbol(in, distances);
    const size_t distance = 1 + read_ranged(in, range, 2);
    if (symbol > 28 || range > 29 || distance > in->out->size)
        stop(in, DEFLATE_DAMAGED);
    for (size_t i = 0; i < length && goes_on(in); i++)
        bytes_push(in->out, in->out->data[in->out->size - distance]);
}

static void read_coded(struct unpacker *in, const uint8_t *lengths, unsigned literal_count,
                       unsigned distance_count) {
    const struct code literals = make_code(lengths, literal_count);
    const struct code distances = make_code(lengths + literal_count, distance_count);
    for (unsigned symbol; (symbol = read_symbol(in, &literals)) != END_OF_BLOCK && goes_on(in);) {
        if (symbol < END_OF_BLOCK)
            bytes_push(in->out, (uint8_t)symbol);
        else
            copy_match(in, symbol - END_OF_BLOCK - 1, &distances);
    }
}

static void read_stored_block(struct unpacker *in) {
    in->bit = (in->bit + 7) / 8 * 8;
    const unsigned size = read_bits(in, 16);
    if ((size ^ read_bits(in, 16)) != 0xFFFF)
        stop(in, DEFLATE_DAMAGED);
    for (unsigned i = 0; i < size; i++) {
        const uint8_t byte = (uint8_t)read_bits(in, 8);
        if (!goes_on(in))
            return;
        bytes_push(in->out, byte);
    }
}

static void read_fixed_block(struct unpacker *in) {
    uint8_t lengths[LITERAL_CODES + DISTANCE_CODES];
    memset(lengths, 8, LITERAL_CODES);
    memset(lengths + 144, 9, 256 - 144);
    memset(lengths + 256, 7, 280 - 256);
    memset(lengths + LITERAL_CODES, 5, DISTANCE_CODES);
    read_coded(in, lengths, LITERAL_CODES, DISTANCE_CODES);
}

static void read_dynamic_block(struct unpacker *in) {
    static const uint8_t order[LENGTH_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    const unsigned literal_count = 257 + read_bits(in, 5);
    const unsigned distance_count = 1 + read_bits(in, 5);
    uint8_t lengths[LITERAL_CODES + DISTANCE_CODES] = {0};
    for (unsigned i = 0, count = 4 + read_bits(in, 4); i < count; i++)
        lengths[order[i]] = (uint8_t)read_bits(in, 3);
    const struct code code = make_code(lengths, LENGTH_CODES);

    const unsigned total = literal_count + distance_count;
    for (unsigned filled = 0; filled < total && goes_on(in);) {
        const unsigned symbol = read_symbol(in, &code);
        const unsigned repeats = symbol < 16    ? 1
                                 : symbol == 16 ? 3 + read_bits(in, 2)
                                 : symbol == 17 ? 3 + read_bits(in, 3)
                                                : 11 + read_bits(in, 7);
        if (filled + repeats > total || (symbol == 16 && filled == 0)) {
            stop(in, DEFLATE_DAMAGED);
            return;
        }
        const unsigned length = symbol < 16 ? symbol : symbol == 16 ? lengths[filled - 1] : 0;
        memset(lengths + filled, (int)length, repeats);
        filled += repeats;
    }
    read_coded(in, lengths, literal_count, distance_count);
}

enum deflate_status deflate_unpack(const uint8_t *data, size_t size, size_t limit,
                                   struct bytes *out, size_t *used) {
    struct unpacker in = {.data = data, .size = size, .limit = limit, .out = out};
    for (bool is_last = false; goes_on(&in) && !is_last;) {
        is_last = read_bits(&in, 1);
        const unsigned kind = read_bits(&in, 2);
        if (kind == 0)
            read_stored_block(&in);
        else if (kind == 1)
            read_fixed_block(&in);
        else if (kind == 2)
            read_dynamic_block(&in);
        else
            stop(&in, DEFLATE_DAMAGED);
    }
    *used = (size_t)((in.bit + 7) / 8);
    return in.status;
}

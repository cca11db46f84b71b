/* libmd's SHA1Data, after FIPS 180-4. It only tells one ROM from another. */
#include <sha1.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK_SIZE = 64, LENGTH_SIZE = 8, ROUNDS = 80 };

static uint32_t rotate(uint32_t word, unsigned bits) {
    return word << bits | word >> (32 - bits);
}

static uint32_t round_term(size_t round, uint32_t b, uint32_t c, uint32_t d) {
    if (round < 20)
        return ((b & c) | (~b & d)) + 0x5A827999;
    if (round < 40)
        return (b ^ c ^ d) + 0x6ED9EBA1;
    if (round < 60)
        return ((b & c) | (b & d) | (c & d)) + 0x8F1BBCDC;
    return (b ^ c ^ d) + 0xCA62C1D6;
}

static void add_block(uint32_t hash[5], const uint8_t *block) {
    uint32_t w[ROUNDS] = {0};
    for (size_t i = 0; i < BLOCK_SIZE; i++)
        w[i / 4] = w[i / 4] << 8 | block[i];
    for (size_t i = 16; i < ROUNDS; i++)
        w[i] = rotate(w[i - 3] ^ w[i - 8] ^ w[i - 14] ^ w[i - 16], 1);

    uint32_t v[5];
    memcpy(v, hash, sizeof v);
    for (size_t i = 0; i < ROUNDS; i++) {
        const uint32_t next = rotate(v[0], 5) + round_term(i, v[1], v[2], v[3]) + v[4] + w[i];
        memcpy(v, (uint32_t[]){next, v[0], rotate(v[1], 30), v[2], v[3]}, sizeof v);
    }
    for (size_t i = 0; i < 5; i++)
        hash[i] += v[i];
}

char *SHA1Data(const uint8_t *data, size_t size, char *text) {
    uint32_t hash[5] = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0};
    const size_t rest = size % BLOCK_SIZE;
    for (size_t at = 0; at < size - rest; at += BLOCK_SIZE)
        add_block(hash, data + at);

    uint8_t tail[2 * BLOCK_SIZE] = {0};
    const size_t tail_size = rest + LENGTH_SIZE < BLOCK_SIZE ? BLOCK_SIZE : 2 * BLOCK_SIZE;
    memcpy(tail, data + size - rest, rest);
    tail[rest] = 0x80;
    for (size_t i = 0; i < LENGTH_SIZE; i++)
        tail[tail_size - 1 - i] = (uint8_t)((uint64_t)size * 8 >> (8 * i));
    for (size_t at = 0; at < tail_size; at += BLOCK_SIZE)
        add_block(hash, tail + at);

    for (size_t i = 0; i < 5; i++)
        snprintf(text + 8 * i, 9, "%08x", (unsigned)hash[i]);
    return text;
}

#include "libtape/formats/turbo/block.h"

#include "libtape/formats/microtan/microtan.h"

enum {
    PAGE = 256,
    POLYNOMIAL = 0x1002D, /* primitive, and cheap on a 6502 as its taps share a byte */

    CHECK_CLOCKS_A_BYTE = 146,
    /* Timer 2 runs out during the check, and the loader ignores the tape until it has wrapped. */
    DEAF_CLOCKS = 0x8000,
};

/* Runs the loader's CRC backwards, to find the seed from which it ends at the block's number. */
static uint16_t crc_seed(const struct turbo_block *block) {
    uint32_t crc = block->number;
    for (size_t i = block->size; i-- > 0;) {
        for (int bit = 0; bit < 8; bit++)
            crc = (crc & 1 ? crc ^ POLYNOMIAL : crc) >> 1;
        crc ^= block->data[i];
    }
    return (uint16_t)crc;
}

static void push_byte(struct bytes *out, size_t value) {
    bytes_push(out, (uint8_t)value);
    bytes_push(out, (uint8_t)~value);
}

static void push_word(struct bytes *out, size_t value) {
    push_byte(out, value >> 8);
    push_byte(out, value);
}

void block_write(const struct turbo_block *block, struct bytes *out) {
    /* The loader counts whole pages, so it starts part of the way through the first. */
    size_t pages = (block->size + PAGE - 1) / PAGE;
    size_t first_index = pages * PAGE - block->size;
    uint16_t base = (uint16_t)(block->address - first_index);

    bytes_push(out, BLOCK_MARK);
    push_word(out, base);
    push_byte(out, first_index);
    push_byte(out, pages);
    push_word(out, base);
    push_byte(out, pages);
    push_word(out, crc_seed(block));
    push_word(out, block->next);
    bytes_append(out, block->data, block->size);
}

bool block_read_address(const uint8_t bytes[BLOCK_DATA_OFFSET], uint16_t *address) {
    for (size_t i = 1; i < BLOCK_DATA_OFFSET; i += 2)
        if ((bytes[i] ^ bytes[i + 1]) != 0xFF)
            return false;
    *address = (uint16_t)((bytes[1] << 8 | bytes[3]) + bytes[5]);
    return bytes[0] == BLOCK_MARK;
}

double block_check_seconds(size_t size) {
    return (double)(size * CHECK_CLOCKS_A_BYTE + DEAF_CLOCKS) / MICROTAN_CLOCK_HZ;
}

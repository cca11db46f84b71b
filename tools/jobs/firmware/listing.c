#include "tools/jobs/firmware/listing.h"

#include <string.h>

#include "libtape/base/array.h"

enum {
    ADDRESS_DIGITS = 4,
    LONGEST_INSTRUCTION = 3,
    SHORTEST_LISTING = 32, /* bytes; fewer are some other table */

};

/* The bytes that the scan has as other, well-formed hex. */
static const struct {
    uint16_t address;
    uint8_t value;
} CORRECTIONS[] = {
    {0x00AA, 0x46}, {0x00AC, 0xF6}, {0x00C6, 0x1C}, {0x00E4, 0x8A}, {0x01D2, 0xBF}, {0x01D5, 0xBF},
};

/* The hex digits that a word starts with. */
struct word {
    uint32_t value;
    unsigned digits;
    bool clean; /* nothing follows them but, perhaps, a footnote such as (6) */
};

/* The listing's zeros are slashed. The scan has them as O or a foreign letter, and a copy saved in
 * a narrow code page has question marks. */
static bool read_digit(const char *chars, uint32_t *digit) {
    if (*chars == TEXT_FOREIGN || *chars == '?' || *chars == 'O')
        *digit = 0;
    else if (text_hex_length(chars) > 0)
        *digit = text_hex_value(chars, 1);
    else
        return false;
    return true;
}

static struct word take_word(const char **chars) {
    struct word word = {0};
    const char *at = text_skip_spaces(*chars);
    for (uint32_t digit = 0; word.digits <= 2 * LONGEST_INSTRUCTION && read_digit(at, &digit);
         at++) {
        word.value = word.value << 4 | digit;
        word.digits++;
    }
    word.clean = strchr(" (/", *at) != NULL;
    *chars = at + strcspn(at, " ");
    return word;
}

/* The routines lie in pages 00 and 01, and neither number is one of their opcodes. So the first
 * two digits tell an address from code, wherever on the line it stands. */
static bool is_address(struct word word) {
    return word.digits >= ADDRESS_DIGITS - 1 && word.digits <= ADDRESS_DIGITS &&
           word.value >> (4 * (word.digits - 2)) <= 1;
}

static bool is_code(struct word word) {
    return word.clean && word.digits >= 2 && word.digits <= 2 * LONGEST_INSTRUCTION &&
           word.digits % 2 == 0 && word.value >> (4 * (word.digits - 2)) > 1;
}

/* Where a printed address lies in the code, if it is whole and nothing is there yet. */
static bool free_offset(const struct listing *listing, struct word address, size_t *offset) {
    size_t wanted = address.value - firmware_place(FIRMWARE_CASSETTE).address;
    if (address.digits != ADDRESS_DIGITS || wanted >= FIRMWARE_CASSETTE_SIZE ||
        listing->have[wanted])
        return false;
    *offset = wanted;
    return true;
}

static void store_code(struct listing *listing, struct word code, size_t *offset) {
    for (unsigned left = code.digits / 2; left > 0 && *offset < FIRMWARE_CASSETTE_SIZE; left--) {
        if (listing->have[*offset])
            return;
        listing->code[*offset] = (uint8_t)(code.value >> (8 * (left - 1)));
        listing->have[(*offset)++] = true;
    }
}

/* Code with no usable address on its own line follows the code, or the address, before it. */
static void read_line(struct listing *listing, const char *line, size_t *offset) {
    struct word word = take_word(&line);
    if (is_address(word)) {
        bool usable = free_offset(listing, word, offset);
        bool smudged = !word.clean;
        word = take_word(&line);
        if (is_code(word) && (!usable || smudged))
            listing->mended_addresses++;
    }
    if (is_code(word))
        store_code(listing, word, offset);
}

static bool opens_listing(const char *line) {
    struct word address = take_word(&line);
    return address.digits == ADDRESS_DIGITS &&
           address.value == firmware_place(FIRMWARE_CASSETTE).address && is_code(take_word(&line));
}

size_t listing_missing(const struct listing *listing, uint16_t *longest_gap) {
    size_t missing = 0;
    size_t run = 0;
    size_t longest = 0;
    for (size_t offset = FIRMWARE_CASSETTE_SIZE; offset-- > 0;) {
        run = listing->have[offset] ? 0 : run + 1;
        missing += run > 0;
        if (run > longest) {
            longest = run;
            *longest_gap = (uint16_t)(firmware_place(FIRMWARE_CASSETTE).address + offset);
        }
    }
    return missing;
}

bool listing_parse(struct listing *listing, const struct text *text) {
    *listing = (struct listing){0};
    size_t offset = 0;
    struct text_line line = {0};
    while (text_next_line(text, &line)) {
        if (listing->first_line == 0 && opens_listing(line.chars))
            listing->first_line = line.number;
        if (listing->first_line != 0)
            read_line(listing, line.chars, &offset);
    }
    uint16_t gap = 0;
    return FIRMWARE_CASSETTE_SIZE - listing_missing(listing, &gap) >= SHORTEST_LISTING;
}

static void apply_corrections(struct listing *listing) {
    for (size_t i = 0; i < ARRAY_COUNT(CORRECTIONS); i++) {
        size_t offset = CORRECTIONS[i].address - firmware_place(FIRMWARE_CASSETTE).address;
        if (!listing->have[offset] || listing->code[offset] != CORRECTIONS[i].value)
            listing->mended_bytes++;
        listing->code[offset] = CORRECTIONS[i].value;
        listing->have[offset] = true;
    }
}

bool listing_repair(struct listing *listing) {
    apply_corrections(listing);

    size_t gaps[LISTING_MOST_GUESSES];
    unsigned gap_count = 0;
    for (size_t offset = 0; offset < FIRMWARE_CASSETTE_SIZE; offset++) {
        if (listing->have[offset])
            continue;
        if (gap_count == LISTING_MOST_GUESSES)
            return false;
        gaps[gap_count++] = offset;
    }

    for (uint32_t guess = 0; guess >> (8 * gap_count) == 0; guess++) {
        for (unsigned i = 0; i < gap_count; i++)
            listing->code[gaps[i]] = (uint8_t)(guess >> (8 * i));
        if (firmware_recognise(FIRMWARE_CASSETTE, listing->code)) {
            listing->mended_bytes += gap_count;
            return true;
        }
    }
    return false;
}

/* Reads LOADC0 and DUMPC0 out of the assembler listing in a scanned TANEX manual.
 *
 * Only the address and code columns are read. The scan's faults are mended by rule (slashed
 * zeros, misread addresses, code on the wrong line), then by the six corrections known for it.
 * The result counts only if it has the hash of the original.
 */
#pragma once

#include "libtape/program/text.h"
#include "tools/jobs/firmware/catalogue.h"

/* Each unreadable byte multiplies the search by 256. */
enum { LISTING_MOST_GUESSES = 2 };

struct listing {
    uint8_t code[FIRMWARE_CASSETTE_SIZE];
    bool have[FIRMWARE_CASSETTE_SIZE]; /* whether the text, or a correction, gave the byte */
    unsigned first_line;
    unsigned mended_addresses, mended_bytes;
};

/* Gathers what the columns say. False if the text has no listing that starts at 0050. */
bool listing_parse(struct listing *listing, const struct text *text);

/* Applies the known corrections, and finds up to two unreadable bytes by trying every value. True
 * if `code` is then the original. */
bool listing_repair(struct listing *listing);

/* How many bytes could not be read; if any, `*longest_gap` is where the longest run starts. */
size_t listing_missing(const struct listing *listing, uint16_t *longest_gap);

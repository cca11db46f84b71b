/* Microtan BASIC programs, between text and the tokens that BASIC keeps in memory.
 *
 * In memory a line is the next line's address, its number, its tokenised text and 00; the address
 * 0000 ends the program. SAVE writes from BASIC_START to one byte past that.
 */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/base/error.h"
#include "libtape/program/program.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BASIC_START = 0x0401,
    BASIC_RAM_END = 0xBC00, /* I/O starts here on every Microtan */
    BASIC_LAST_LINE = 63999,
    BASIC_LINE_HEADER = 4,
    BASIC_MOST_TOKENS = 250, /* BASIC walks a line with an 8-bit index */
};

/* The length of the one or more soundly linked lines, and the closing 0000, with which bytes that
 * lie at BASIC_START begin. 0 if they are no BASIC program. */
size_t basic_program_size(const uint8_t *data, size_t size);

/* The program's run of bytes from BASIC_START. Its size is 0 if there is no byte there. */
struct program_segment basic_segment(const struct program *program);

/* The caveat of a format that keeps only BASIC's lines: whether the program has other bytes. */
bool basic_leaves_bytes_out(const struct program *program, struct tape_error *caveat);

/* Appends the listing of bytes that lie at BASIC_START. It holds only printable ASCII and
 * newlines, whatever the bytes: one that would not tokenise back to itself is written as \xNN.
 * If the program is broken, the result is false and the error says where, but `text` has every
 * line that could be made out. */
bool basic_list(const uint8_t *data, size_t size, struct bytes *text, struct tape_error *error);

/* Puts a line into capitals, but for its strings, remarks and DATA. */
void basic_capitalise(char *line);

/* Appends the tokens for the text that follows a line's number, without the closing 00. */
void basic_tokenise(const char *text, struct bytes *tokens);

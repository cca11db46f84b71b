/* One row of a hex dump, a key-in sheet or an assembler's listing:
 *
 *     [line number]  [address]  groups of hex digits  [sum, text, source or comment]
 *
 * A row alone is often ambiguous, so the caller says which columns the file has. */
#pragma once

#include "libtape/program/program.h"
#include "libtape/program/text.h"

enum row_start { ROW_BARE, ROW_ADDRESSED, ROW_NUMBERED };

/* Whether the bytes are shown again as characters. */
enum row_text { ROW_NO_TEXT, ROW_MAYBE_TEXT, ROW_HAS_TEXT };

struct row_layout {
    enum row_start start;
    enum row_text text;
    bool has_source;     /* they are followed by assembly language */
    bool swaps_groups;   /* a group is a number, whose low byte comes first in memory */
    size_t least_digits; /* in an address that has no colon or dash after it */
};

struct row {
    const char *address; /* its digits, in a base that only the other rows can show; or NULL */
    size_t address_digits;
    bool address_is_marked;    /* by a colon or a dash */
    bool is_ca65, is_relative; /* ca65 marks an address that the linker will move */

    size_t size;
    size_t group_size; /* bytes in the first group of digits */
    size_t last_size;  /* and in the last, which starts at `last` */
    const char *last;
    char separator;  /* between groups */
    bool has_prefix; /* the first group is marked as hex: $, 0x or the like */
    bool is_decimal; /* it follows a directive such as .byte, and is not so marked */

    const char *rest;        /* what follows the bytes; "" if nothing */
    size_t gap;              /* the spaces before it; a tab counts as two */
    bool rest_is_text;       /* it shows these bytes as characters */
    size_t instruction_size; /* what the opcode calls for, if a mnemonic follows; else 0 */
    bool moves_origin;       /* a directive after which a gap is to be expected */

    uint8_t bytes[PROGRAM_ADDRESS_SPACE + 1]; /* a list may be one long line */
};

/* `chars` points into a line of `text`. False if the layout calls for an address and there is
 * none. A row may have no bytes. */
bool row_parse(const struct text *text, const char *chars, const struct row_layout *layout,
               struct row *row);

/* UINT64_MAX if the digits are not of that base. */
uint64_t row_number(const char *digits, size_t count, unsigned base);

/* Whether the row's bytes stop at a word that is probably one more of them, mistyped. */
bool row_has_bad_byte(const struct row *row);

/* Whether a line that gave no bytes is so much like a row that it must be a damaged one. */
bool row_seems_damaged(const char *chars);

/* Whether the line is a 6502 instruction, with or without a label. */
bool row_is_instruction(const char *chars);

/* Whether the line is a directive that takes up memory without listing its bytes, such as .res. */
bool row_is_storage(const char *chars);

/* Whether several bytes in hex stand together anywhere in the line. */
bool row_has_run_of_bytes(const char *chars);

/* Whether another address and bytes follow on the line, as on a page set in two columns. */
bool row_has_second_column(const struct row *row);

/* Whether the line is an address alone, such as "0400:" or "ORG $400". */
bool row_parse_origin(const char *chars, uint16_t *address);

/* Whether this is a monitor command such as G400, and if so, its address. */
bool row_parse_go(const char *chars, uint16_t *address);

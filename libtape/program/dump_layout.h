/* Works out the columns of a hex dump from all its rows together. The main evidence is that each
 * address should be the one before plus the bytes between them. */
#pragma once

#include "libtape/program/row.h"

enum { DUMP_SUM_UNKNOWN = -1 };

struct dump_layout {
    struct row_layout columns;
    unsigned base;         /* of the addresses: od prints them in octal */
    size_t usual_size;     /* of a row, if most rows have one size; else 0 */
    bool has_braces;       /* only what is between { and } counts, as in Zillion hex and C */
    bool has_sums;         /* each row ends in one */
    int sum_rule;          /* which kind of sum most rows have, or DUMP_SUM_UNKNOWN */
    bool order_is_guessed; /* columns.swaps_groups rests on the look of the addresses alone */

    size_t rows, bytes, other_lines; /* of those that were sampled */
    size_t groups;                   /* of digits, in all those rows */
};

/* `row` is scratch space. */
struct dump_layout dump_find_layout(const struct text *text, struct row *row);

/* Steps through a file's lines, and the braces among them. */
struct dump_cursor {
    unsigned opening_line; /* of the { that is open, or 0 */
    const char *chars;     /* the part of the line that may be a row, or NULL */
    const char *outside;   /* the part that is outside any braces, or NULL */
};

void dump_enter_line(const struct text_line *line, bool has_braces, struct dump_cursor *cursor);

/* A row's sum as it is printed. */
struct dump_sum {
    const char *digits;
    size_t count;
};

/* Takes the sum from the end of a row, and out of its bytes if it was read as one. False if the
 * row has no room for a sum. */
bool dump_take_sum(struct row *row, struct dump_sum *sum);

/* Writes the sum that the row should have under a rule, as the dump would print it. Returns
 * whether it has. */
bool dump_check_sum(int rule, uint64_t address, const struct row *row, struct dump_sum sum,
                    char expected[static 16]);

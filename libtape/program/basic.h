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

/* A line of a program that may be damaged, or a stretch in which no line could be made out. */
struct basic_line {
    size_t offset, size; /* in the data: the link, the number, the tokens and the closing 00 */
    size_t text_offset, text_size; /* the tokens alone */
    bool has_number;               /* false for such a stretch, which is always doubtful */
    bool is_doubtful;
    unsigned number;
    /* Its link and its end agree, or would if the line lay `shift` bytes higher. That fixes its
     * address whatever was lost before it: BASIC_START + offset + shift. */
    bool is_placed;
    int shift;
};

struct basic_lines {
    struct basic_line *items; /* in order, with no byte between them */
    size_t count, capacity;
    bool has_end; /* the closing 0000 follows the last */
};

/* Divides bytes that lie at BASIC_START into lines. `doubtful` has a flag for each byte, or is
 * NULL. After damage it resumes at the next line whose link agrees with its length. Fails only for
 * want of memory; the caller frees `lines->items`. */
bool basic_split(const uint8_t *data, size_t size, const bool *doubtful, struct basic_lines *lines);

/* Appends a line's text, after its number if it has one, with no newline. The text is printable
 * ASCII whatever the bytes: one that would not tokenise back to itself is written as \xNN, and a
 * 00, which no line can hold, as BASIC_LOST_MARK. */
void basic_list_line(const uint8_t *data, const struct basic_line *line, struct bytes *text);

#define BASIC_LOST_MARK '~'
#define BASIC_DOUBT_MARK "#?"

/* Appends the listing of a program, in a form that program_read takes back. A comment that starts
 * with BASIC_DOUBT_MARK stands before each doubtful line. If there is one, or the program is cut
 * short, the result is false and the error names the lines, but `text` is complete. */
bool basic_list_damaged(const uint8_t *data, size_t size, const bool *doubtful, struct bytes *text,
                        struct tape_error *error);

/* The same, where no byte is known to be doubtful. */
bool basic_list(const uint8_t *data, size_t size, struct bytes *text, struct tape_error *error);

/* Puts a line into capitals, but for its strings, remarks and DATA. */
void basic_capitalise(char *line);

/* Appends the tokens for the text that follows a line's number, without the closing 00. */
void basic_tokenise(const char *text, struct bytes *tokens);

/* Appends the text of at most BASIC_MOST_TOKENS tokens: the reverse of basic_tokenise. */
void basic_spell(const uint8_t *tokens, size_t count, struct bytes *text);

/* What a line's tokens suggest. These tell BASIC from other text, and find slips of copying; they
 * are no full check of syntax. */
struct basic_syntax {
    bool begins_statement;  /* with a command, or an assignment */
    bool is_prose;          /* it opens with two names side by side */
    bool is_unfinished;     /* it ends where more must follow, as after GOTO or a comma in DATA */
    bool ends_in_string;    /* which BASIC allows */
    bool has_bad_statement; /* one after a colon does not begin as a statement must */
    bool has_lost_break;    /* a command follows a number, as when two lines are joined */
    bool has_letter_in_number; /* a digit and then the letter O */
    char stray;                /* a character that BASIC has no use for, or 0 */
};

struct basic_syntax basic_examine(const uint8_t *tokens, size_t count);

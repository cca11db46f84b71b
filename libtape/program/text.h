/* The one place where a file's bytes become lines of text.
 *
 * It takes ASCII, Windows-1252, and UTF-8, UTF-16 and UTF-32 with or without a byte-order mark; any
 * line ending; the padding of terminals and paper tape at either end of a line; and a closing
 * Ctrl-Z.
 *
 *     struct text_line line = {0};
 *     while (text_next_line(&text, &line))
 *         use(line.number, line.chars);
 */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Stands for any character that is not printable ASCII. Tabs and wide spaces become spaces, and a
 * slashed O becomes 0, and any dash a hyphen. */
#define TEXT_FOREIGN '\x7F'

struct text {
    char *lines;         /* every line, trimmed, each followed by a NUL */
    uint16_t *originals; /* for text_original */
    size_t size;
    bool is_plausible; /* printable enough to be text, if badly garbled */
    bool is_clean;     /* has next to no control characters, so it is not machine code */
    bool is_cut;       /* something other than padding followed a Ctrl-Z, and was left out */
};

struct text_line {
    const char *chars;
    unsigned number; /* from 1 */
};

/* Fails only for want of memory. */
bool text_decode(const uint8_t *data, size_t size, struct text *text, struct tape_error *error);

void text_free(struct text *text);

/* Steps `line`, which starts as {0}, to the next that is not blank. False after the last. */
bool text_next_line(const struct text *text, struct text_line *line);

/* The Unicode character that `place`, which points into a line, stands for. */
uint32_t text_original(const struct text *text, const char *place);

/* Appends the nearest ASCII for a Unicode character: " for a curly quote, E for an accented E,
 * nothing for a combining accent. False if there is none. */
bool text_append_nearest(uint32_t character, struct bytes *out);

/* Scanning a line. None of these depends on the locale or on the case of a letter. */

const char *text_skip_spaces(const char *chars);
char text_upper(char c);
bool text_is_digit(char c);
bool text_is_letter(char c);

/* `prefix` is in upper case. */
bool text_starts_with(const char *chars, const char *prefix);

/* Whether this starts a comment in any common style. */
bool text_is_comment(const char *chars);

/* Whether the line only frames what was pasted: a rule, a Markdown fence, or a [code] tag. */
bool text_is_decoration(const char *chars);

/* The number of hex digits at the start, and the value of the first `count` of them. */
size_t text_hex_length(const char *chars);
uint32_t text_hex_value(const char *chars, size_t count);

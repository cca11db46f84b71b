#include "libtape/program/text.h"

#include "libtape/base/array.h"

#include <stdlib.h>
#include <string.h>

enum {
    XON = 0x11,
    XOFF = 0x13,
    CONTROL_Z = 0x1A,
    ESCAPE = 0x1B,
    RUBOUT = 0x7F,
    NEXT_LINE = 0x85,
    SOFT_HYPHEN = 0xAD,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    UNDECODABLE = 0x110000,
    SECTOR = 128, /* CP/M leaves up to this much rubbish after the Ctrl-Z */
};

/* A position in the file, and how its characters are encoded. */
struct cursor {
    const uint8_t *data;
    size_t size, at;
    size_t width; /* bytes in a code unit: 1 is UTF-8 */
    bool big_endian;
    size_t legacy_count; /* bytes so far that were not UTF-8 */
};

static uint32_t next_unit(struct cursor *cursor) {
    uint32_t unit = 0;
    for (size_t i = 0; i < cursor->width; i++) {
        const size_t index = cursor->big_endian ? i : cursor->width - 1 - i;
        unit = unit << 8 | cursor->data[cursor->at + index];
    }
    cursor->at += cursor->width;
    return unit;
}

static bool at_end(const struct cursor *cursor) {
    return cursor->size - cursor->at < cursor->width;
}

/* Windows-1252 is Latin-1 but for 80-9F. Of those, only the punctuation is needed. */
static uint32_t from_windows_1252(struct cursor *cursor, uint32_t byte) {
    static const uint16_t punctuation[32] = {
        [0x02] = 0x201A, [0x04] = 0x201E, [0x05] = 0x2026, [0x11] = 0x2018, [0x12] = 0x2019,
        [0x13] = 0x201C, [0x14] = 0x201D, [0x15] = 0x2022, [0x16] = 0x2013, [0x17] = 0x2014};
    cursor->legacy_count += byte != 0xA0;
    return byte >= 0xA0 ? byte : punctuation[byte - 0x80] ? punctuation[byte - 0x80] : UNDECODABLE;
}

/* A byte that does not start a UTF-8 sequence is taken as Windows-1252. */
static uint32_t next_character(struct cursor *cursor) {
    const uint32_t first = next_unit(cursor);
    if (cursor->width > 1 || first < 0x80)
        return first;
    if (first < 0xC2 || first > 0xF4)
        return from_windows_1252(cursor, first);
    const size_t following = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    uint32_t character = first & (0x3FU >> following);
    for (size_t at = cursor->at; at < cursor->at + following; at++) {
        if (at == cursor->size || (cursor->data[at] & 0xC0) != 0x80)
            return from_windows_1252(cursor, first);
        character = character << 6 | (cursor->data[at] & 0x3FU);
    }
    cursor->at += following;
    return character < 0x80 ? UNDECODABLE : character;
}

/* Our formats are ASCII, so wide text shows itself even without a mark. A mark alone does not
 * settle it: UTF-16's, with a NUL after it, is also UTF-32's. */
static bool reads_as_wide_text(struct cursor cursor) {
    size_t ascii = 0, other = 0;
    bool marked = false;
    while (!at_end(&cursor) && ascii + other < 1024) {
        const uint32_t unit = next_unit(&cursor);
        if (unit >= UNDECODABLE)
            return false;
        marked = marked || (unit == BYTE_ORDER_MARK && cursor.at == cursor.width);
        ascii += unit > 0 && unit < 0x80;
        other += unit >= 0x80;
    }
    return marked || ascii > 4 * other + 2;
}

static struct cursor find_encoding(const uint8_t *data, size_t size) {
    for (size_t width = 4; width > 1; width /= 2) {
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            const struct cursor cursor = {data, size, 0, width, big_endian};
            if (reads_as_wide_text(cursor))
                return cursor;
        }
    }
    return (struct cursor){data, size, 0, 1, false};
}

static bool ends_line(uint32_t c) {
    return c == '\r' || c == '\n' || c == NEXT_LINE || c == 0x2028 || c == 0x2029;
}

static bool is_space(uint32_t c) {
    return c == ' ' || c == '\t' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F ||
           c == 0x3000;
}

/* A word processor makes one of these of any hyphen that stands between spaces. */
static bool is_dash(uint32_t c) {
    return (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

static bool is_invisible(uint32_t c) {
    return c == BYTE_ORDER_MARK || c == SOFT_HYPHEN || (c >= 0x200B && c <= 0x200F) || c == 0x2060;
}

static bool is_padding(uint32_t c) {
    return is_space(c) || c == 0 || c == '\f' || c == XON || c == XOFF || c == CONTROL_Z ||
           c == RUBOUT;
}

/* After an ESC, passes over a terminal's code for a colour, such as "[1;32m", if one follows. */
static bool skip_colour(struct cursor *cursor) {
    struct cursor ahead = *cursor;
    if (at_end(&ahead) || next_unit(&ahead) != '[')
        return false;
    uint32_t c = ';';
    while (!at_end(&ahead) && (c == ';' || (c >= '0' && c <= '9')))
        c = next_unit(&ahead);
    if (c == 'm')
        *cursor = ahead;
    return c == 'm';
}

/* The text so far. Padding is kept until the line's end shows whether it was padding. */
struct builder {
    struct text *text;
    size_t line_start, line_end; /* of what will be kept */
    size_t printable, controls, pending_controls;
};

static void end_line(struct builder *builder) {
    uint16_t *originals = builder->text->originals;
    for (size_t at = builder->line_end; at < builder->text->size; at++)
        originals[at] = 0;
    builder->text->lines[builder->line_end] = '\0';
    builder->text->size = builder->line_start = ++builder->line_end;
    builder->pending_controls = 0;
}

static void add_character(struct builder *builder, uint32_t c) {
    struct text *text = builder->text;
    if (is_invisible(c) || (is_padding(c) && text->size == builder->line_start))
        return;
    const bool is_slashed_zero = c == 0xD8 || c == 0xF8 || c == 0x2205; /* as printers showed it */
    const bool printable = is_slashed_zero || is_space(c) || (c > ' ' && c < RUBOUT);
    if (c < ' ' || c >= RUBOUT)
        text->originals[text->size] = c > 0 && c <= UINT16_MAX ? (uint16_t)c : REPLACEMENT;
    text->lines[text->size++] = (char)(is_dash(c)        ? '-'
                                       : !printable      ? TEXT_FOREIGN
                                       : is_space(c)     ? ' '
                                       : is_slashed_zero ? '0'
                                                         : c);
    builder->printable += printable;
    builder->pending_controls += !printable && (c < 0xA0 || c >= UNDECODABLE);
    if (!is_padding(c)) {
        builder->line_end = text->size;
        builder->controls += builder->pending_controls;
        builder->pending_controls = 0;
    }
}

static void weigh_what_follows_control_z(struct builder *builder, struct cursor *cursor) {
    const bool within_sector = cursor->size - cursor->at < SECTOR;
    while (!at_end(cursor)) {
        const uint32_t c = next_character(cursor);
        if (is_padding(c) || ends_line(c))
            continue;
        builder->text->is_cut = true;
        builder->controls += !within_sector && (c < ' ' || c > RUBOUT);
    }
}

bool text_decode(const uint8_t *data, size_t size, struct text *text, struct tape_error *error) {
    *text = (struct text){.lines = malloc(size + 1),
                          .originals = calloc(size + 1, sizeof *text->originals)};
    if (!text->lines || !text->originals) {
        text_free(text);
        return tape_fail_memory(error);
    }

    struct cursor cursor = find_encoding(data, size);
    struct builder builder = {.text = text};
    uint32_t previous = 0;
    while (!at_end(&cursor)) {
        const uint32_t c = next_character(&cursor);
        if (c == CONTROL_Z)
            break;
        if (c == ESCAPE && skip_colour(&cursor))
            continue;
        if (!ends_line(c))
            add_character(&builder, c);
        else if (c != '\n' || previous != '\r')
            end_line(&builder);
        previous = c;
    }
    end_line(&builder);
    const size_t legacy = cursor.legacy_count;
    weigh_what_follows_control_z(&builder, &cursor);
    /* Two bytes in three of machine code are not printable, but a program that is mostly messages
     * can have as few as one in ten. A log from a noisy line has a stray or two. */
    text->is_plausible = builder.printable > 4 * builder.controls + 2 * legacy;
    text->is_clean = text->is_plausible && builder.controls <= 1 + builder.printable / 100;
    return true;
}

void text_free(struct text *text) {
    free(text->lines);
    free(text->originals);
    *text = (struct text){0};
}

bool text_next_line(const struct text *text, struct text_line *line) {
    const char *chars = line->chars ? line->chars + strlen(line->chars) + 1 : text->lines;
    for (unsigned number = line->number + 1; chars < text->lines + text->size; chars++, number++) {
        if (*chars) {
            *line = (struct text_line){chars, number};
            return true;
        }
    }
    return false;
}

uint32_t text_original(const struct text *text, const char *place) {
    const uint16_t original = text->originals[place - text->lines];
    return original ? original : (uint8_t)*place;
}

bool text_append_nearest(uint32_t character, struct bytes *out) {
    /* U+00C0 to U+017F without their accents. */
    static const char latin[] = "AAAAAA CEEEEIIIIDNOOOOO* UUUUY  aaaaaa ceeeeiiiidnooooo/ uuuuy y"
                                "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi  JjKkkLlLlLlL"
                                "lLlNnNnNnn  OoOoOo  RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";
    static const struct {
        uint16_t first, last;
        const char *ascii;
    } others[] = {
        {0x00A3, 0x00A3, "#"}, /* the pound sign has this code on British keyboards */
        {0x00A6, 0x00A6, "|"},   {0x00A9, 0x00A9, "(C)"}, {0x00AB, 0x00AB, "\""},
        {0x00B4, 0x00B4, "'"},   {0x00B7, 0x00B7, "."},   {0x00BB, 0x00BB, "\""},
        {0x00BC, 0x00BC, "1/4"}, {0x00BD, 0x00BD, "1/2"}, {0x00BE, 0x00BE, "3/4"},
        {0x00C6, 0x00C6, "AE"},  {0x00DF, 0x00DF, "ss"},  {0x00E6, 0x00E6, "ae"},
        {0x0152, 0x0152, "OE"},  {0x0153, 0x0153, "oe"},  {0x02C6, 0x02C6, "^"},
        {0x0300, 0x036F, ""},    {0x2010, 0x2015, "-"},   {0x2018, 0x201B, "'"},
        {0x201C, 0x201F, "\""},  {0x2022, 0x2022, "*"},   {0x2026, 0x2026, "..."},
        {0x2032, 0x2032, "'"},   {0x2033, 0x2033, "\""},  {0x2190, 0x2190, "_"},
        {0x2191, 0x2191, "^"},   {0x2212, 0x2212, "-"},   {0x2217, 0x2217, "*"},
        {0x2260, 0x2260, "<>"},  {0x2264, 0x2264, "<="},  {0x2265, 0x2265, ">="},
        {0xFB01, 0xFB01, "fi"},  {0xFB02, 0xFB02, "fl"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(others); i++) {
        if (character >= others[i].first && character <= others[i].last) {
            bytes_printf(out, "%s", others[i].ascii);
            return true;
        }
    }
    const bool is_full_width = character >= 0xFF01 && character <= 0xFF5E;
    const bool is_latin = character - 0xC0 < sizeof latin - 1 && latin[character - 0xC0] != ' ';
    if (is_full_width || is_latin)
        bytes_push(out,
                   (uint8_t)(is_latin ? (uint8_t)latin[character - 0xC0] : character - 0xFEE0));
    return is_full_width || is_latin;
}

const char *text_skip_spaces(const char *chars) {
    return chars + strspn(chars, " ");
}

char text_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

bool text_is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool text_is_letter(char c) {
    return text_upper(c) >= 'A' && text_upper(c) <= 'Z';
}

bool text_starts_with(const char *chars, const char *prefix) {
    while (*prefix && text_upper(*chars) == *prefix) {
        chars++;
        prefix++;
    }
    return *prefix == '\0';
}

bool text_is_comment(const char *chars) {
    return *chars == ';' || *chars == '#' || *chars == '*' || text_starts_with(chars, "//");
}

bool text_is_decoration(const char *chars) {
    static const char *const tags[] = {"[CODE]", "[/CODE]",         "[QUOTE]", "[/QUOTE]",
                                       "<PRE>",  "</PRE>",          "<CODE>",  "</CODE>",
                                       "CODE:",  "CODE: SELECT ALL"};
    for (size_t i = 0; i < ARRAY_COUNT(tags); i++)
        if (text_starts_with(chars, tags[i]) && chars[strlen(tags[i])] == '\0')
            return true;
    return text_starts_with(chars, "```") || chars[strspn(chars, "-=_~+|:> ")] == '\0';
}

size_t text_hex_length(const char *chars) {
    return strspn(chars, "0123456789ABCDEFabcdef");
}

uint32_t text_hex_value(const char *chars, size_t count) {
    uint32_t value = 0;
    for (size_t i = 0; i < count; i++) {
        const char c = text_upper(chars[i]);
        value = value << 4 | (uint32_t)(text_is_digit(c) ? c - '0' : c - 'A' + 10);
    }
    return value;
}
